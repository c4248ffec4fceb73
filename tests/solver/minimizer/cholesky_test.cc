#include "solver/sparse/cholesky.h"

#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <random>

#include "solver/base/vectors.h"

namespace proxmesh::internal {
namespace {

// A random pattern, in both forms. Its diagonal outweighs the rest.
struct RandomMatrix {
  explicit RandomMatrix(int seed) : random(seed) {
    const int32_t count = 1 + static_cast<int32_t>(random() % 40);
    for (int32_t block = 0; block < count; ++block) {
      pattern.starts.push_back(size);
      size +=
          pattern.sizes.emplace_back(1 + random() % (seed % 10 == 0 ? 12 : 4));
      pattern.pairs.emplace_back(block, block);
      kept.push_back(seed % 3 != 0 && random() % 4 == 0);
    }
    for (int k = count * (seed % 4); k > 0; --k) {
      pattern.pairs.emplace_back(random() % count, random() % count);
    }
    dense.setZero(size, size);
    for (const auto& [down, across] : pattern.pairs) {
      for (int64_t j = 0; j < pattern.sizes[across]; ++j) {
        for (int64_t i = 0; i < pattern.sizes[down]; ++i) {
          const int64_t row = pattern.starts[down] + i,
                        column = pattern.starts[across] + j;
          entries.push_back(std::uniform_real_distribution(-1.0, 1.0)(random) +
                            (row == column ? 30 : 0));
          if (down == across && i < j) continue;
          dense(column, row) = dense(row, column) += entries.back();
        }
      }
    }
  }

  std::mt19937 random;
  int64_t size = 0;
  BlockPattern pattern;
  std::vector<bool> kept;
  std::vector<double> entries;
  Matrix dense;
};

TEST(BlockPattern, MultipliesAsItsDenseForm) {
  for (int seed = 0; seed < 20; ++seed) {
    const RandomMatrix matrix(seed);
    const Vector v = Vector::Random(matrix.size);
    Vector product = v, diagonal = Vector::Zero(matrix.size);
    matrix.pattern.AddProduct(matrix.entries.data(), 2, v.data(),
                              product.data());
    matrix.pattern.AddDiagonal(matrix.entries.data(), diagonal.data());
    EXPECT_LT((product - v - 2 * matrix.dense.lazyProduct(v)).norm(), 1e-11);
    EXPECT_LT((diagonal - matrix.dense.diagonal()).norm(), 1e-12);
  }
}

// Elimination, a dense solve of the Schur complement and substitution together
// must solve the whole system.
TEST(SparseCholesky, SolvesThroughItsSchurComplement) {
  for (int seed = 0; seed < 60; ++seed) {
    const RandomMatrix matrix(seed);
    const BlockPattern& pattern = matrix.pattern;
    Vector added = Vector::Zero(matrix.size), is_kept = added;
    for (int32_t block = 0; block < pattern.num_blocks(); ++block) {
      if (matrix.kept[block]) {
        is_kept.segment(pattern.starts[block], pattern.sizes[block]).setOnes();
      } else {
        added[pattern.starts[block]] = block % 5 == 0 ? kInfinity : 0.5;
      }
    }
    SparseCholesky cholesky(pattern, matrix.kept);
    ASSERT_TRUE(cholesky.Factor(matrix.entries.data(), added.data()));
    Matrix schur = (1 - is_kept.array()).matrix().asDiagonal();
    cholesky.ForEachOfSchur(
        [&](BlockPattern::Pair pair, const double* entries, int64_t stride) {
          for (int64_t j = 0; j < pattern.sizes[pair.second]; ++j) {
            for (int64_t i = 0; i < pattern.sizes[pair.first]; ++i) {
              schur(pattern.starts[pair.first] + i,
                    pattern.starts[pair.second] + j) = entries[j * stride + i];
            }
          }
        });
    const Vector rhs = Vector::Random(matrix.size);
    Vector solution = rhs;
    cholesky.Forward(solution.data());
    solution = schur.llt().solve(solution);
    cholesky.Backward(solution.data());
    const Vector product = matrix.dense.lazyProduct(solution);
    for (int64_t j = 0; j < matrix.size; ++j) {
      const double error = added[j] == kInfinity
                               ? solution[j]
                               : product[j] + added[j] * solution[j] - rhs[j];
      ASSERT_NEAR(error, 0, 1e-13) << "seed " << seed << ", row " << j;
    }
  }
}

TEST(SparseCholesky, RefusesAMatrixThatIsNotDefinite) {
  const BlockPattern pattern = {{0, 1}, {1, 1}, {{0, 0}, {1, 1}, {0, 1}}};
  const double entries[] = {1, 1, 2}, none[] = {0, 0}, enough[] = {2, 2};
  SparseCholesky cholesky(pattern, {false, false});
  EXPECT_FALSE(cholesky.Factor(entries, none));
  EXPECT_TRUE(cholesky.Factor(entries, enough));
}

}  // namespace
}  // namespace proxmesh::internal
