#include "plugins/files/base/words.h"

#include <algorithm>
#include <cstdint>

namespace proxmesh::internal {
namespace {

// No-break, thin, narrow, zero-width and ideographic spaces, and the mark that
// concatenated files leave at the start of a line.
constexpr std::string_view kWideSpaces[] = {"\u00a0", "\u2009", "\u202f",
                                            "\u200b", "\u3000", "\ufeff"};
constexpr char kLegacyNoBreakSpace = '\xa0';

// Form feeds and the end-of-file mark of DOS are white space too.
bool IsAsciiSpace(char c) { return IsBlank(c) || c == '\f' || c == '\x1a'; }

bool IsAscii(char c) { return static_cast<uint8_t>(c) < 0x80; }

// The size of the UTF-8 character that starts the text, or 0 if it is invalid.
size_t CharacterSize(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return 1;
  const size_t size = lead < 0xe0 ? 2 : (lead < 0xf0 ? 3 : 4);
  if (lead < 0xc2 || lead > 0xf4 || text.size() < size) return 0;
  uint32_t code = lead & (0x7fU >> size);
  for (size_t i = 1; i < size; ++i) {
    if ((text[i] & 0xc0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3f);
  }
  constexpr uint32_t kSmallest[] = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code < kSmallest[size - 2] || code > 0x10ffff || surrogate ? 0 : size;
}

size_t TrailingSpace(std::string_view text) {
  if (text.empty()) return 0;
  if (IsAscii(text.back())) return IsAsciiSpace(text.back()) ? 1 : 0;
  for (const std::string_view space : kWideSpaces) {
    if (EndsWith(text, space)) return space.size();
  }
  // After a byte that is not ASCII it may end a character of UTF-8.
  const bool alone = text.size() == 1 || IsAscii(text[text.size() - 2]);
  return alone && text.back() == kLegacyNoBreakSpace ? 1 : 0;
}

void AppendWindows1252(uint8_t byte, std::string& text) {
  constexpr char16_t kUnlikeLatin1[] =
      u"\u20ac\ufffd\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160"
      u"\u2039\u0152\ufffd\u017d\ufffd\ufffd\u2018\u2019\u201c\u201d\u2022"
      u"\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\ufffd\u017e\u0178";
  const uint32_t code = byte < 0xa0 ? kUnlikeLatin1[byte - 0x80] : byte;
  if (code < 0x800) {
    text += static_cast<char>(0xc0 | code >> 6);
  } else {
    text += static_cast<char>(0xe0 | code >> 12);
    text += static_cast<char>(0x80 | (code >> 6 & 0x3f));
  }
  text += static_cast<char>(0x80 | (code & 0x3f));
}

}  // namespace

size_t LeadingSpace(std::string_view text) {
  if (text.empty()) return 0;
  if (IsAscii(text[0])) return IsAsciiSpace(text[0]) ? 1 : 0;
  for (const std::string_view space : kWideSpaces) {
    if (StartsWith(text, space)) return space.size();
  }
  return text[0] == kLegacyNoBreakSpace ? 1 : 0;
}

std::string_view TrimLeft(std::string_view text) {
  while (const size_t size = LeadingSpace(text)) text.remove_prefix(size);
  return text;
}

std::string_view Trim(std::string_view text) {
  while (const size_t size = TrailingSpace(text)) text.remove_suffix(size);
  return TrimLeft(text);
}

std::string_view TakeWord(std::string_view& text) {
  text = TrimLeft(text);
  const std::string_view start = text;
  while (!text.empty() && LeadingSpace(text) == 0) {
    text.remove_prefix(std::max<size_t>(1, CharacterSize(text)));
  }
  return start.substr(0, start.size() - text.size());
}

bool EqualIgnoringCase(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](char x, char y) {
    return x == y || (IsAsciiLetter(x) && (x ^ y) == ('a' ^ 'A'));
  });
}

bool IsOneOf(std::string_view text,
             std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [text](std::string_view word) {
    return EqualIgnoringCase(text, word);
  });
}

std::string BareText(std::string_view text) {
  std::string bare;
  for (const char c : text) {
    if (c == ' ' || c == '.') continue;
    bare += IsAsciiLetter(c) ? static_cast<char>(c | ' ') : c;
  }
  return bare;
}

bool IsSpreadsheetError(std::string_view text) {
  if (text.size() < 3 || text[0] != '#') return false;
  if (IsOneOf(text, {"#N/A", "#NV", "#N/D", "#NA"})) return true;
  // Their names are translated, but keep this shape.
  return (text.back() == '!' || text.back() == '?') &&
         std::all_of(text.begin() + 1, text.end() - 1, [](char c) {
           return (c >= 'A' && c <= 'Z') || c == '/' || c == '0' || !IsAscii(c);
         });
}

bool IsMissing(std::string_view text) {
  if (text == "Na") return false;  // Sodium; no program writes a gap so.
  return IsOneOf(text, {"", "?", ".", "na", "n/a", "<na>", "nan", "-nan",
                        "null", "\\N"}) ||
         IsSpreadsheetError(text);
}

std::string ToUtf8(std::string_view text) {
  std::string utf8;
  while (!text.empty()) {
    const size_t size = CharacterSize(text);
    if (size == 0) AppendWindows1252(text[0], utf8);
    utf8 += text.substr(0, size);
    text.remove_prefix(std::max<size_t>(1, size));
  }
  return utf8;
}

std::string Quote(std::string_view text) {
  constexpr size_t kShownBytes = 48;
  size_t shown = 0;
  while (shown < std::min(text.size(), kShownBytes)) {
    shown += std::max<size_t>(1, CharacterSize(text.substr(shown)));
  }
  std::string quoted = "'";
  for (const char c : ToUtf8(text.substr(0, shown))) {
    if (IsAscii(c) && (c < ' ' || c == '\x7f')) {
      constexpr char kHex[] = "0123456789abcdef";
      quoted += {'\\', 'x', kHex[c >> 4], kHex[c & 15]};
    } else {
      quoted += c;
    }
  }
  return quoted + (shown < text.size() ? "...'" : "'");
}

std::string DescribeColumn(size_t column, std::string_view name) {
  return "column " + std::to_string(column + 1) +
         (name.empty() ? "" : " (" + Quote(name) + ")");
}

}  // namespace proxmesh::internal
