#include "solver/model/face_cholesky.h"

#include <gtest/gtest.h>

#include <random>

namespace proxmesh::internal {
namespace {

TEST(FaceCholesky, SolvesOnEachFaceOfAWalk) {
  constexpr int64_t kSize = 40;
  const Matrix root = Matrix::Random(kSize, kSize);
  const Matrix matrix = root.lazyProduct(root.transpose());
  FaceCholesky factor(kSize);
  std::mt19937 random(1);
  std::vector<bool> free(kSize, true);
  for (int change = 0; change < 300; ++change) {
    // Mostly a few changes, which are updates, and sometimes many.
    for (int k = change % 10 == 0 ? 30 : 1 + change % 3; k > 0; --k) {
      free[random() % kSize].flip();
    }
    std::vector<int64_t> chosen;
    Vector shift(kSize);
    for (int64_t j = 0; j < kSize; ++j) {
      shift[static_cast<int64_t>(chosen.size())] =
          j == change % kSize ? 2 : 0.1;
      if (free[j]) chosen.push_back(j);
    }
    const Vector rhs = Vector::Random(kSize);
    Vector solution = rhs;
    ASSERT_TRUE(factor.Solve(matrix, chosen, shift, solution));
    const auto count = static_cast<int64_t>(chosen.size());
    for (int64_t i = 0; i < count; ++i) {
      double product = shift[i] * solution[i];
      for (int64_t j = 0; j < count; ++j)
        product += matrix(chosen[i], chosen[j]) * solution[j];
      ASSERT_NEAR(product, rhs[i], 1e-11) << change;
    }
  }
}

TEST(FaceCholesky, RefusesASingularFaceAndGoesOn) {
  const Matrix matrix = Matrix::Constant(2, 2, 4);
  FaceCholesky factor(2);
  Vector rhs = Vector::Ones(2);
  EXPECT_FALSE(factor.Solve(matrix, {0, 1}, Vector::Zero(2), rhs));
  EXPECT_TRUE(factor.Solve(matrix, {1}, Vector::Zero(2), rhs));
  EXPECT_EQ(rhs[0], 0.25);
}

}  // namespace
}  // namespace proxmesh::internal
