// Vectors as bytes: runs of zeros, which are only counted, and of other numbers
// in turn.
#ifndef PROXMESH_SOLVER_PEER_PASSES_NUMBERS_H_
#define PROXMESH_SOLVER_PEER_PASSES_NUMBERS_H_

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "support/spread/bytes.h"

namespace proxmesh::internal {

struct NumbersForm {
  int64_t most;
  // Further zeros are written out, so that few bytes cannot claim much memory.
  int64_t most_counted;
};

template <typename Numbers>
void VisitNumbers(spread::Writer& writer, const Numbers& numbers,
                  NumbersForm form) {
  const auto size = static_cast<int64_t>(numbers.size());
  const auto is_counted = [&](int64_t j) {
    uint64_t bits = 0;  // A negative zero keeps its sign.
    std::memcpy(&bits, numbers.data() + j, sizeof bits);
    return bits == 0 && form.most_counted > 0;
  };
  writer.Count(size);
  for (int64_t j = 0; j < size;) {
    const int64_t begin = j;
    for (; j < size && is_counted(j); ++j) --form.most_counted;
    const int64_t first = j;
    while (j < size && !is_counted(j)) ++j;
    writer.Count(first - begin);
    writer.Count(j - first);
    writer.Raw(numbers.data() + first, (j - first) * sizeof(double));
  }
}

template <typename Numbers>
void VisitNumbers(spread::Reader& reader, Numbers& numbers, NumbersForm form) {
  const auto held = static_cast<int64_t>(reader.rest().size() / sizeof(double));
  int64_t size = 0;
  reader.Count(size, std::min(form.most, form.most_counted + held));
  numbers.resize(size);
  for (int64_t j = 0; j < size;) {
    int64_t zeros = 0;
    int64_t others = 0;
    reader.Count(zeros, size - j);
    reader.Count(others, size - j - zeros);
    std::fill_n(numbers.data() + j, zeros, 0.0);
    reader.Raw(numbers.data() + j + zeros, others * sizeof(double));
    j += zeros + others;
  }
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_PASSES_NUMBERS_H_
