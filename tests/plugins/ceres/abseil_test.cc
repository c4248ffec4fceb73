// With a Ceres that logs by Abseil, the adapter does too, also where a program
// has brought another library's macros first.
#define LOG(severity) the adapter must not use this
#define VLOG_IS_ON(level) nor this

#include <gtest/gtest.h>

#include "proxmesh/ceres/log.hpp"

namespace proxmesh::detail {
namespace {

TEST(CeresLog, GoesToAbseilWhateverWasIncluded) {
  EXPECT_FALSE(IsVerbose());
  abseil_verbosity = 1;
  EXPECT_TRUE(IsVerbose());
  WriteLog(LogLevel::kInfo, "table");
  WriteLog(LogLevel::kWarning, "advice");
  EXPECT_EQ(abseil_log.str(), "[INFO]table[WARNING]advice");
}

}  // namespace
}  // namespace proxmesh::detail
