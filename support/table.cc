#include "support/table.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

const char* TypeName(Type type) {
  if (type == Type::kInt) return "int";
  return type == Type::kDouble ? "double" : "string";
}

size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

bool InInterval(std::string_view range, double value) {
  if (std::isnan(value)) return false;
  if (range.empty()) return true;
  const size_t comma = range.find(',');
  double low = 0;
  double high = 0;
  ParseNumber(range.substr(1, comma - 1), low);
  ParseNumber(range.substr(comma + 2, range.size() - comma - 3), high);
  return (range.front() == '[' ? value >= low : value > low) &&
         (range.back() == ']' ? value <= high : value < high);
}

bool IsChoice(std::string_view range, std::string_view text) {
  return range.empty() ||
         (text.find('|') == std::string_view::npos &&
          Concat("|", range, "|").find(Concat("|", text, "|")) !=
              std::string::npos);
}

// Takes "1e6" too, and "true" and "false" for switches.
bool ParseInteger(std::string_view text, int64_t& value) {
  if (ParseNumber(text, value)) return true;
  double real = text == "true" ? 1 : 0;
  if (text != "true" && text != "false" && !ParseNumber(text, real)) {
    return false;
  }
  if (!(std::abs(real) < 9e18) || real != std::floor(real)) return false;
  value = static_cast<int64_t>(real);
  return true;
}

std::string Canonical(const Entry& entry, std::string_view text) {
  const auto require = [&](bool condition, const char* rule, const char* more) {
    Require(condition, "option ", entry.name, " is '", text, "', but must be ",
            rule, more);
  };
  if (entry.type == Type::kString) {
    // The bindings write true and false so.
    if ((text == "1" || text == "0") && *entry.range != '\0' &&
        IsChoice(entry.range, "yes")) {
      return text == "1" ? "yes" : "no";
    }
    require(IsChoice(entry.range, text), "one of ", entry.range);
    return std::string(text);
  }
  if (entry.type == Type::kInt) {
    int64_t value = 0;
    require(ParseInteger(text, value), "a whole number", "");
    require(InInterval(entry.range, static_cast<double>(value)), "in ",
            entry.range);
    return Concat(value);
  }
  double value = 0;
  require(ParseNumber(text, value), "a number", "");
  require(InInterval(entry.range, value), "in ", entry.range);
  return Concat(value);
}

}  // namespace

int32_t Table::Find(const char* name) const {
  Require(name != nullptr, "name is NULL");
  for (int32_t i = 0; i < size_; ++i) {
    if (std::strcmp(entries_[i].name, name) == 0) return i;
  }
  const Entry* nearest = std::min_element(
      entries_, entries_ + size_, [name](const Entry& a, const Entry& b) {
        return EditDistance(name, a.name) < EditDistance(name, b.name);
      });
  const bool close = 2 * EditDistance(name, nearest->name) <= std::strlen(name);
  Fail(Status::kArgument, "unknown ", noun_, " '", name, "'",
       close ? Concat("; did you mean '", nearest->name, "'?") : "");
}

int32_t Table::Find(const char* name, Type type) const {
  const int32_t index = Find(name);
  const Type actual = entries_[index].type;
  Require(actual == type || (actual == Type::kInt && type == Type::kDouble),
          noun_, " ", name, " has type ", TypeName(actual), ", not ",
          TypeName(type));
  return index;
}

const char* Table::Field(int32_t index, const char* field) const {
  Require(index >= 0 && index < size_, "index is ", index,
          ", but the table has ", size_, " entries");
  const Entry& entry = entries_[index];
  const std::string_view wanted = &NotNull(field, "field");
  if (wanted == "name") return entry.name;
  if (wanted == "type") return TypeName(entry.type);
  if (wanted == "default") return entry.default_value;
  if (wanted == "range") return entry.range;
  Require(wanted == "help", "field is '", wanted,
          "', but must be one of name|type|default|range|help");
  return entry.help;
}

OptionValues::OptionValues(const Table& table) : table_(table) {
  for (int32_t i = 0; i < table.size(); ++i) {
    values_.push_back({Canonical(table[i], table[i].default_value), false});
  }
}

void OptionValues::Set(const char* name, std::string_view text) {
  const int32_t index = table_.Find(name);
  values_[index] = {Canonical(table_[index], text), true};
}

const std::string& OptionValues::Text(const char* name) const {
  return values_[table_.Find(name)].text;
}

int64_t OptionValues::Int(const char* name) const {
  int64_t value = 0;
  ParseNumber(values_[table_.Find(name, Type::kInt)].text, value);
  return value;
}

double OptionValues::Double(const char* name) const {
  double value = 0;
  ParseNumber(values_[table_.Find(name, Type::kDouble)].text, value);
  return value;
}

bool OptionValues::Given(const char* name) const {
  return values_[table_.Find(name)].given;
}

}  // namespace proxmesh::internal
