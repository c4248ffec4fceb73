// The largest sizes accepted. docs/limits.md states them for users.
#ifndef PROXMESH_SUPPORT_LIMITS_H_
#define PROXMESH_SUPPORT_LIMITS_H_

#include <cstdint>

namespace proxmesh::internal {

constexpr int64_t kMaxDimension = 100'000'000;
constexpr int64_t kMaxCurvatureDimension = 10'000;
constexpr int32_t kMaxAgents = 1'000'000;
// Over all stored rounds of a sequence.
constexpr int64_t kMaxLinks = 100'000'000;
constexpr int64_t kMaxPeriod = 10'000'000;
// A column that varies by less than this share of its mean is constant. Text
// often keeps only 15 digits.
constexpr double kColumnRounding = 1e-14;

}  // namespace proxmesh::internal

#endif  // PROXMESH_SUPPORT_LIMITS_H_
