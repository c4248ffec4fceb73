// Messages and numbers as text, the same in every locale.
#ifndef PROXMESH_SUPPORT_TEXT_H_
#define PROXMESH_SUPPORT_TEXT_H_

#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>
#include <string_view>
#include <type_traits>

namespace proxmesh::internal {

// A double is written in the shortest form that reads back exactly.
template <typename T>
void AppendText(std::string& text, const T& part) {
  if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, char>) {
    char digits[32];
    text.append(digits, std::to_chars(digits, digits + 32, part).ptr);
  } else {
    text += part;
  }
}

template <typename... Parts>
std::string Concat(const Parts&... parts) {
  std::string text;
  (AppendText(text, parts), ...);
  return text;
}

inline std::string Scientific(double value, int decimals = 2) {
  char digits[48];
  return {digits, std::to_chars(digits, digits + 48, value,
                                std::chars_format::scientific, decimals)
                      .ptr};
}

// False unless the whole text is one number.
template <typename T>
bool ParseNumber(std::string_view text, T& value) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  return result.ec == std::errc() && result.ptr == end;
}

#ifndef __cpp_lib_to_chars
// For libc++, whose from_chars reads no double. It takes the same texts.
inline bool ParseNumber(std::string_view text, double& value) {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  if (text.empty() || text.find_first_of("xX \t\n\v\f\r") != text.npos)
    return false;
  const std::string copy(text);
  char* end = nullptr;
  errno = 0;
  const double number = strtod_l(copy.c_str(), &end, plain);
  if (errno == ERANGE && (number == 0 || std::isinf(number))) return false;
  if (end != copy.c_str()) value = number;
  return end == copy.c_str() + copy.size();
}
#endif

}  // namespace proxmesh::internal

#endif  // PROXMESH_SUPPORT_TEXT_H_
