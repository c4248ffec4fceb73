#include "solver/sparse/fronts.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <utility>

namespace proxmesh::internal {
namespace {

// A larger panel is quicker, and worth this share of zeros.
constexpr double kMostZeros = 0.2;

using Positions = std::vector<int32_t>;

void SortDistinct(Positions& list) {
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

// Approximate minimum degree, which knows nothing of kept blocks. It can either
// treat them as any other, or not see them at all.
Positions MinimumDegreeOrder(const BlockPattern& pattern,
                             const std::vector<bool>& kept, bool sees_kept) {
  const int32_t count = pattern.num_blocks();
  std::vector<Eigen::Triplet<float>> links;
  links.reserve(count + pattern.pairs.size());
  // It gives up on a block with more than 10 sqrt(size) neighbors, as all are
  // in a union of cliques. Blocks without links raise that limit, at little
  // cost.
  const auto size = static_cast<int32_t>(std::max<int64_t>(
      count,
      std::min<int64_t>(int64_t{count} * count / 100, pattern.pairs.size())));
  for (int32_t block = 0; block < size; ++block)
    links.emplace_back(block, block, 1);
  for (const auto& [a, b] : pattern.pairs) {
    if (sees_kept || !(kept[a] || kept[b])) links.emplace_back(a, b, 1);
  }
  Positions order;
  if (std::find(kept.begin(), kept.end(), false) != kept.end()) {
    Eigen::SparseMatrix<float> graph(size, size);
    graph.setFromTriplets(links.begin(), links.end());
    Eigen::AMDOrdering<int32_t>::PermutationType permutation;
    Eigen::AMDOrdering<int32_t>()(graph, permutation);
    for (const int32_t block : permutation.indices()) {
      if (block < count && !kept[block]) order.push_back(block);
    }
  }
  for (int32_t block = 0; block < count; ++block) {
    if (kept[block]) order.push_back(block);
  }
  return order;
}

// The factor's columns in one order. The first row below a column's pivot is
// its parent, and inherits its other rows.
struct Columns {
  Columns(const BlockPattern& pattern, Positions blocks, int32_t num_eliminated)
      : order(std::move(blocks)), rows(order.size()), heights(order.size()) {
    Positions position(order.size());
    for (int32_t j = 0; j < pattern.num_blocks(); ++j) position[order[j]] = j;
    for (const auto& [a, b] : pattern.pairs) {
      const auto [column, row] = std::minmax(position[a], position[b]);
      if (a != b) rows[column].push_back(row);
    }
    for (int32_t j = 0; j < pattern.num_blocks(); ++j) {
      Positions& own = rows[j];
      SortDistinct(own);
      if (j >= num_eliminated) continue;
      for (const int32_t row : own) heights[j] += pattern.sizes[order[row]];
      work += pattern.sizes[order[j]] * heights[j] * heights[j];
      // A kept block passes nothing on, so each takes its rows at once.
      for (auto heir = own.begin(); heir != own.end(); ++heir) {
        rows[*heir].insert(rows[*heir].end(), heir + 1, own.end());
        if (*heir < num_eliminated) break;
      }
    }
  }

  Positions order;
  std::vector<Positions> rows;
  std::vector<double> heights;  // In numbers.
  double work = 0;
};

// Lets a column's parent take it in, where that stores few zeros. Returns, for
// each column that stays, the columns of its front.
std::vector<Positions> GroupColumns(const BlockPattern& pattern,
                                    const Columns& columns,
                                    int32_t num_eliminated) {
  const int32_t count = pattern.num_blocks();
  std::vector<Positions> groups(count);
  std::vector<double> widths(count), zeros(count);
  for (int32_t j = 0; j < count; ++j)
    widths[j] = pattern.sizes[columns.order[j]];
  for (int32_t j = 0; j < count; ++j) {
    groups[j].push_back(j);
    if (columns.rows[j].empty() || columns.rows[j].front() >= num_eliminated)
      continue;
    const int32_t parent = columns.rows[j].front();
    const double width = widths[j] + widths[parent];
    const double all_zeros =
        zeros[j] + zeros[parent] +
        widths[j] *
            (widths[parent] + columns.heights[parent] - columns.heights[j]);
    if (all_zeros > kMostZeros * width * (width / 2 + columns.heights[parent]))
      continue;
    widths[parent] = width;
    zeros[parent] = all_zeros;
    groups[j].insert(groups[j].end(), groups[parent].begin(),
                     groups[parent].end());
    groups[parent] = std::exchange(groups[j], {});
  }
  return groups;
}

}  // namespace

Fronts::Fronts(const BlockPattern& pattern, const std::vector<bool>& kept) {
  const auto eliminated =
      static_cast<int32_t>(std::count(kept.begin(), kept.end(), false));
  Columns columns(pattern, MinimumDegreeOrder(pattern, kept, true), eliminated);
  if (eliminated > 0 && eliminated < pattern.num_blocks()) {
    Columns blind(pattern, MinimumDegreeOrder(pattern, kept, false),
                  eliminated);
    if (blind.work < columns.work) columns = std::move(blind);
  }
  work = columns.work / 2;
  const std::vector<Positions> groups =
      GroupColumns(pattern, columns, eliminated);
  Positions moved(groups.size());
  for (int32_t j = 0; j < pattern.num_blocks(); ++j) {
    if (groups[j].empty()) continue;
    const auto first = static_cast<int32_t>(order.size());
    for (const int32_t column : groups[j]) {
      moved[column] = static_cast<int32_t>(order.size());
      order.push_back(columns.order[column]);
    }
    fronts.push_back({first, static_cast<int32_t>(order.size()),
                      std::move(columns.rows[j])});
    if (j < eliminated) ++num_eliminated;
  }
  for (Front& front : fronts) {
    for (int32_t& row : front.border) row = moved[row];
    std::sort(front.border.begin(), front.border.end());
  }
}

}  // namespace proxmesh::internal
