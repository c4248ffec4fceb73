// Decimal text to the nearest double.
#ifndef PROXMESH_PLUGINS_FILES_BASE_NUMBERS_H_
#define PROXMESH_PLUGINS_FILES_BASE_NUMBERS_H_

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "plugins/files/base/words.h"

namespace proxmesh::internal {

enum class DecimalMark {
  kPoint,       // Commas may group thousands.
  kComma,       // Points may group thousands.
  kPlainPoint,  // Nothing has shown what a comma would mean.
  kUnknown,     // Nor a point: 1.5 and 1,5 are clear, 1.234 is not.
};

// False unless the whole text is one finite number. Takes the forms that
// spreadsheets and Fortran write too, and true and false.
bool ParseValue(std::string_view text, DecimalMark mark, double& value);
// Whether it is one with either mark.
bool LooksNumeric(std::string_view text);
// Text, rather than a number that is faulty ("1..5"), infinite or missing.
bool IsWord(std::string_view field);
// Why ParseValue refuses the text.
std::string WhyNotAValue(std::string_view text, DecimalMark mark);

// Appends the digits at `text` to `number`, eight at a time; it wraps around
// after 19. Reads up to 8 bytes past the digits, and returns their end.
inline const char* ScanDigits(const char* text, uint64_t& number) {
  static constexpr uint64_t kPowers[] = {
      1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  constexpr uint64_t kEachByte = 0x0101010101010101;
  for (;; text += 8) {
    uint64_t word = 0;
    std::memcpy(&word, text, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= '0' * kEachByte;
    // The top bit of the first byte above 9; later bytes do not matter.
    const uint64_t others = ((word + 0x76 * kEachByte) | word) & kEachByte << 7;
    const int count = others == 0 ? 8 : __builtin_ctzll(others) / 8;
    if (count == 0) return text;
    word <<= 64 - 8 * count;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    word = (word * 10'000 + (word >> 32)) & 0xffffffff;
    number = number * kPowers[count] + word;
    if (count < 8) return text + count;
  }
}

// ScanNumber for exponents and long mantissas; `end` is that of the mantissa.
const char* ScanLongNumber(const char* text, const char* end, double& value);

// The fast path for the plain number that starts a text within a Chunk. Returns
// its end, or null to leave the matter to ParseValue.
inline const char* ScanNumber(const char* text, char point, double& value) {
  static constexpr double kPowers[] = {1e0,  1e1,  1e2,  1e3, 1e4,  1e5,
                                       1e6,  1e7,  1e8,  1e9, 1e10, 1e11,
                                       1e12, 1e13, 1e14, 1e15};
  const bool negative = *text == '-';
  const char* const first = text + (negative || *text == '+');
  const char* end = first;
  uint64_t mantissa = 0;
  for (; IsDigit(*end); ++end) mantissa = mantissa * 10 + (*end - '0');
  int64_t digits = end - first;
  int64_t decimals = 0;
  if (*end == point) {
    const char* const fraction = end + 1;
    end = ScanDigits(fraction, mantissa);
    decimals = end - fraction;
    digits += decimals;
  }
  if (digits == 0) return nullptr;
  if (digits > 15 || *end == 'e' || *end == 'E') {
    return point == '.' ? ScanLongNumber(text, end, value) : nullptr;
  }
  // Both operands are exact, so the quotient is correctly rounded.
  value =
      static_cast<double>(static_cast<int64_t>(mantissa)) / kPowers[decimals];
  if (negative) value = -value;
  return end;
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_BASE_NUMBERS_H_
