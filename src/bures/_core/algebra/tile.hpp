// Tiles: `width` small matrices side by side, one in each lane. A tile's rows are their columns.
#pragma once

#include "algebra/matrix.hpp"

namespace bures {

// Whether a tile with so many lanes in use beats taking its matrices one at a time.
inline bool suits_lanes(Index count, Index rows, Index columns) {
  constexpr Index most_size = 20;
  const Index used = std::min(count, width);
  return rows * columns * width * width <= square(double(most_size * used));
}

template <class T>
void set_lane(View<Lanes<T>> tile, Index index, View<T> matrix, double scale) {
  for (Index i = 0; i < matrix.rows; ++i)
    for (Index j = 0; j < matrix.columns; ++j) set_lane(tile(j, i), index, scale * matrix(i, j));
}

template <class T>
void get_lane(View<T> matrix, View<Lanes<T>> tile, Index index, double scale) {
  for (Index i = 0; i < matrix.rows; ++i)
    for (Index j = 0; j < matrix.columns; ++j) matrix(i, j) = scale * lane(tile(j, i), index);
}

// The squared norm of each matrix.
template <class Number>
Vector weight(View<Number> tile) {
  Vector sum{};
  for (Index i = 0; i < tile.size(); ++i) sum += square(tile.data[i]);
  return sum;
}

// Entries at any two strides.
template <class Number>
struct Grid {
  Number* data;
  Index down, across;

  Number& operator()(Index i, Index j) const { return data[i * down + j * across]; }
};

// out(i, j) = Σ_k conj(a(i, k)) b(j, k), on top of what is there if `add`.
template <bool add, class Number>
inline void inner_products(Grid<Number> out, Grid<Number> a, Grid<Number> b, Index rows,
                           Index columns, Index depth) {
  constexpr bool is_real = std::same_as<Number, Vector>;
  in_strips<is_real ? 4 : 2>(rows, [&]<Index height>(Index top) {
    in_strips<registers / 8>(columns, [&]<Index length>(Index left) {
      Number sums[height][length] = {};
      for (Index k = 0; k < depth; ++k)
        for (Index i = 0; i < height; ++i)
          for (Index j = 0; j < length; ++j)
            sums[i][j] = plus(sums[i][j], conj(a(top + i, k)), b(left + j, k));
      for (Index i = 0; i < height; ++i)
        for (Index j = 0; j < length; ++j)
          out(top + i, left + j) = add ? out(top + i, left + j) + sums[i][j] : sums[i][j];
    });
  });
}

}  // namespace bures
