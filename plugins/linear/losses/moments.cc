#include "plugins/linear/losses/moments.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

constexpr int kProductTileRows = 32;

// Reads the sparse parts of a shard that is stored by rows.
class SparseEntries {
 public:
  struct Entry {
    int32_t place;  // In sparse_columns.
    int32_t column;
    double value;
  };

  explicit SparseEntries(const Shard& shard)
      : shard_(shard), row_(shard.sparse_columns.size()) {
    const auto columns = static_cast<int32_t>(shard.sparse_columns.size());
    for (int32_t k = 0; k < columns; ++k) {
      starts_.push_back(k);
      places_.push_back(k);
    }
    starts_.push_back(columns);
    for (const SlotPair& pair : shard.pairs) {
      for (const uint32_t half : {pair.first, pair.second}) {
        for (size_t k = starts_[half]; k < starts_[half + 1]; ++k) {
          places_.push_back(int32_t{places_[k]});
        }
      }
      starts_.push_back(places_.size());
    }
  }

  void NextRow() {
    size_ = 0;
    const auto add = [this](uint32_t slot, double value) {
      for (size_t k = starts_[slot]; k < starts_[slot + 1]; ++k) {
        row_[size_++] = {places_[k], shard_.sparse_columns[places_[k]], value};
      }
    };
    shard_.ones.ReadRow(ones_, add);
    shard_.valued.ReadRow(valued_, add);
  }
  const Entry* begin() const { return row_.data(); }
  const Entry* end() const { return row_.data() + size_; }

 private:
  const Shard& shard_;
  // The columns that each slot stands for.
  std::vector<size_t> starts_;
  std::vector<int32_t> places_;
  SparseRows::Cursor ones_, valued_;
  std::vector<Entry> row_;
  size_t size_ = 0;
};

// One shard's part of Moments::AddProducts. Its dense columns are followed by a
// column of ones, whose products are the plain sums.
class ProductPass {
 public:
  ProductPass(const Shard& shard, const Pass& pass, Moments& moments)
      : shard_(shard),
        pass_(pass),
        moments_(moments),
        n_(static_cast<int64_t>(moments.sums.size())),
        dense_(static_cast<int64_t>(shard.dense_columns.size())),
        width_(RoundUp(dense_ + 1, kMaxLanes)),
        entries_(shard),
        tile_(kProductTileRows * width_, 0.0),
        weighted_(pass.x != nullptr ? tile_.size() : 0, 0.0),
        dense_products_(width_ * width_, 0.0),
        mixed_products_(shard.sparse_columns.size() * width_, 0.0) {
    for (const int32_t column : shard.dense_columns) {
      origin_.push_back(moments.origin[column]);
    }
  }

  void Run() {
    double* weighted = pass_.x != nullptr ? weighted_.data() : tile_.data();
    for (int32_t first = 0; first < shard_.rows; first += kProductTileRows) {
      const int rows = std::min(kProductTileRows, shard_.rows - first);
      for (int r = 0; r < rows; ++r)
        CopyDenseRow(first + r, &tile_[r * width_]);
      for (int r = 0; r < rows; ++r) {
        entries_.NextRow();
        double* row = weighted + r * width_;
        if (pass_.x != nullptr) Weigh(first + r, &tile_[r * width_], row);
        AddSparseRow(row);
      }
      pass_.kernels.add_products(weighted, tile_.data(), rows, dense_ + 1,
                                 width_, dense_products_.data());
    }
    Store();
  }

 private:
  void CopyDenseRow(int32_t row, double* to) const {
    const double* from = shard_.DenseRow(row);
    const int64_t step = shard_.DenseStep();
    for (int64_t j = 0; j < dense_; ++j) to[j] = from[j * step] - origin_[j];
    to[dense_] = 1;
  }

  void Weigh(int32_t row, const double* dense, double* weighted) {
    double margin = pass_.intercept;
    for (int64_t j = 0; j < dense_; ++j) {
      margin += (dense[j] + origin_[j]) * pass_.x[shard_.dense_columns[j]];
    }
    for (const auto& entry : entries_)
      margin += entry.value * pass_.x[entry.column];
    const double weight = pass_.loss.Curvature(
        margin, shard_.signs.empty() ? shard_.targets[row] : shard_.signs[row]);
    moments_.weight_sizes += std::abs(weight);
    for (int64_t j = 0; j <= dense_; ++j) weighted[j] = weight * dense[j];
  }

  void AddSparseRow(const double* __restrict weighted) {
    for (const auto* entry = entries_.begin(); entry != entries_.end();
         ++entry) {
      const double value = entry->value;
      double* __restrict mixed = &mixed_products_[entry->place * width_];
      // In pairs, which any CPU takes as a vector.
      for (int64_t j = 0; j <= dense_; j += 2) {
        mixed[j] += value * weighted[j];
        mixed[j + 1] += value * weighted[j + 1];
      }
      double* products = &moments_.products[entry->column * n_];
      const double factor = weighted[dense_] * value;
      for (const auto* other = entry; other != entries_.end(); ++other) {
        products[other->column] += factor * other->value;
      }
    }
  }

  void Store() {
    const auto store = [this](int32_t column, const double* products,
                              int64_t first) {
      for (int64_t i = first; i < dense_; ++i) {
        moments_.products[column * n_ + shard_.dense_columns[i]] += products[i];
      }
      moments_.sums[column] += products[dense_];
    };
    for (int64_t j = 0; j < dense_; ++j) {
      store(shard_.dense_columns[j], &dense_products_[j * width_], j);
    }
    for (size_t k = 0; k < shard_.sparse_columns.size(); ++k) {
      store(shard_.sparse_columns[k], &mixed_products_[k * width_], 0);
    }
    moments_.weight += dense_products_[dense_ * width_ + dense_];
  }

  const Shard& shard_;
  const Pass& pass_;
  Moments& moments_;
  int64_t n_;
  int64_t dense_;
  int64_t width_;
  SparseEntries entries_;
  std::vector<double> origin_;  // Of the dense columns.
  BulkVector<double> tile_;
  BulkVector<double> weighted_;
  BulkVector<double> dense_products_;
  BulkVector<double> mixed_products_;  // Of each sparse column with the dense.
};

void AddDenseSquares(const Shard& shard, Moments& moments) {
  const size_t dense = shard.dense_columns.size();
  std::vector<double> origin, sums(dense), squares(dense);
  for (const int32_t column : shard.dense_columns)
    origin.push_back(moments.origin[column]);
  const int64_t step = shard.DenseStep();
  for (int32_t r = 0; r < shard.rows; ++r) {
    const double* row = shard.DenseRow(r);
    for (size_t j = 0; j < dense; ++j) {
      const double value = row[j * step] - origin[j];
      sums[j] += value;
      squares[j] += value * value;
    }
  }
  for (size_t j = 0; j < dense; ++j) {
    moments.sums[shard.dense_columns[j]] += sums[j];
    moments.products[shard.dense_columns[j]] += squares[j];
  }
}

void AddSparseSquares(const Shard& shard, Moments& moments) {
  struct Sums {
    double values = 0;
    double squares = 0;
  };
  std::vector<Sums> slots(shard.NumSlots());
  const int64_t lines = shard.transposed ? shard.NumSlots() : shard.rows;
  for (const SparseRows* part : {&shard.ones, &shard.valued}) {
    SparseRows::Cursor cursor;
    for (int64_t line = 0; line < lines; ++line) {
      part->ReadRow(cursor, [&](uint32_t slot, double value) {
        Sums& sums = slots[shard.transposed ? line : slot];
        sums = {sums.values + value, sums.squares + value * value};
      });
    }
  }
  for (auto pair = shard.pairs.rbegin(); pair != shard.pairs.rend(); ++pair) {
    for (const uint32_t half : {pair->first, pair->second}) {
      slots[half].values += slots.back().values;
      slots[half].squares += slots.back().squares;
    }
    slots.pop_back();
  }
  for (size_t k = 0; k < slots.size(); ++k) {
    moments.sums[shard.sparse_columns[k]] += slots[k].values;
    moments.products[shard.sparse_columns[k]] += slots[k].squares;
  }
}

}  // namespace

Moments::Moments(const std::vector<double>& origin, bool diagonal)
    : origin(origin),
      sums(origin.size()),
      products(diagonal ? origin.size() : origin.size() * origin.size()) {}

void Moments::AddSquares(const Shard& shard) {
  weight += shard.rows;
  AddDenseSquares(shard, *this);
  AddSparseSquares(shard, *this);
}

void Moments::AddProducts(const Shard& shard, const Pass& pass) {
  ProductPass(shard, pass, *this).Run();
}

void Moments::Add(const Moments& other) {
  weight += other.weight;
  weight_sizes += other.weight_sizes;
  for (size_t j = 0; j < sums.size(); ++j) sums[j] += other.sums[j];
  for (size_t k = 0; k < products.size(); ++k) products[k] += other.products[k];
}

std::vector<double> FindOrigin(const std::vector<Shard>& shards,
                               int64_t features) {
  std::vector<double> origin(features);
  if (shards.empty()) return origin;
  const Shard& first = shards.front();
  for (size_t j = 0; j < first.dense_columns.size(); ++j) {
    const int32_t column = first.dense_columns[j];
    const auto is_dense = [column](const Shard& shard) {
      return std::binary_search(shard.dense_columns.begin(),
                                shard.dense_columns.end(), column);
    };
    if (std::all_of(shards.begin(), shards.end(), is_dense)) {
      origin[column] = first.DenseRow(0)[j * first.DenseStep()];
    }
  }
  return origin;
}

}  // namespace proxmesh::internal
