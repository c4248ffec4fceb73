// Holds the reader of doubles for libc++ to libstdc++'s from_chars.
#include <gtest/gtest.h>

#include <charconv>

#undef __cpp_lib_to_chars
#include "support/text.h"

namespace proxmesh::internal {
namespace {

TEST(ParseNumber, WithoutFromCharsTakesTheSameTexts) {
  for (const char* text : {"0",
                           "-0",
                           "+1.5",
                           ".5",
                           "5.",
                           "0.1",
                           "1e6",
                           "1E-7",
                           "4.9e-324",
                           "2e-308",
                           "1.7976931348623157e308",
                           "9007199254740993",
                           "inf",
                           "-Infinity",
                           "nan",
                           "",
                           "+",
                           "-",
                           ".",
                           "e5",
                           "1e",
                           "1,5",
                           " 1",
                           "1 ",
                           "++1",
                           "+-1",
                           "0x10",
                           "1e999",
                           "-1e999",
                           "1e-999",
                           "true"}) {
    double value = 7, expected = 7;
    const bool valid = ParseNumber<double>(text, expected);
    EXPECT_EQ(ParseNumber(text, value), valid) << text;
    if (valid) {
      EXPECT_EQ(Concat(value), Concat(expected)) << text;
    }
  }
}

}  // namespace
}  // namespace proxmesh::internal
