// A triangular form that tolerates dependent rows, by Householder reflections from the right.
#pragma once

#include "algebra/matrix.hpp"

namespace bures {

// Rotates the first `size` rows, of norm one or zero, until each starts at most one new column.
// Further rows only turn with them. `starts` gets the row at which each column starts, or `size`.
template <class T>
void make_staircase(View<T> rows, Index size, std::int64_t* starts) {
  constexpr double dependent = 256 * eps;  // A row this near to the span of others lies in it.
  const Index rank = rows.columns;
  const Matrix<T> mirrors(std::min(rank, size), rank);
  std::fill_n(starts, rank, size);
  for (Index i = 0, used = 0; i < rows.rows; ++i) {
    T* row = rows.row(i);
    for (Index c = 0; c < used; ++c) {
      const T* mirror = &mirrors(c, c);
      add_scaled(row + c, -1.0 * dot(mirror, row + c, rank - c), mirror, rank - c);
    }
    if (i >= size) continue;
    const double norm = root(squared_norm(row + used, rank - used));
    if (norm > dependent) {
      const double lead = root(square(row[used]));
      const T phase = lead > tiny ? (1 / lead) * row[used] : T{1};
      row[used] = row[used] + norm * phase;
      set_scaled(&mirrors(used, used), 1 / root(norm * (norm + lead)), row + used, rank - used);
      row[used] = -norm * phase;
      starts[used++] = i;
    }
    std::fill(row + used, row + rank, T{});
  }
}

}  // namespace bures
