// One-sided Jacobi rotations, which make the columns of a product Y = L† B orthogonal.
// The columns of B turn with them. The same sweeps serve one matrix, or one in each vector lane.
#pragma once

#include "algebra/matrix.hpp"

namespace bures {

template <Real R>
struct Spectrum {
  Buffer<R> values;    // The columns' norms. While they turn, the squares.
  Buffer<R> inverses;  // Zero for a column that is negligible.
  R cosines{};         // The sum of the squared cosines between columns.

  explicit Spectrum(Index count) : values(count), inverses(count) {}
};

namespace jacobi {

constexpr int most_sweeps = 40;
// Columns that depend on the others shrink with every sweep, and are dropped at this share of the
// squared norm. It is far below round-off, because graded matrices have true columns there.
constexpr double negligible = eps * eps * eps * eps;

template <Real R, class Columns>
void measure(const Columns& columns, Spectrum<R>& spectrum) {
  const Index count = spectrum.values.size();
  R *squares = spectrum.values.data(), *inverses = spectrum.inverses.data();
  R sum{}, cosines{};
  for (Index q = 0; q < count; ++q) sum += squares[q] = columns.square(q);
  for (Index q = 0; q < count; ++q) {
    inverses[q] = squares[q] > negligible * sum + tiny ? 1 / squares[q] : R{};
    for (Index p = 0; p < q; ++p)
      cosines += square(columns.overlap(p, q)) * inverses[p] * inverses[q];
  }
  spectrum.cosines = cosines;
}

// Pairs with one sum share no column, so the processor can overlap their long square roots.
template <Real R, class Columns>
void sweep(const Columns& columns, R* squares, Index count, R harmless) {
  for (Index sum = 1; sum < 2 * count - 2; ++sum)
    for (Index p = std::max<Index>(0, sum - count + 1), q = sum - p; p < q; ++p, --q) {
      const auto overlap = columns.overlap(p, q);
      const R strength = square(overlap);
      if (!any(strength > harmless * squares[p] * squares[q])) continue;
      const R half = 0.5 * (squares[q] - squares[p]);
      const R radius = root(half * half + strength) + tiny, side = extent(half) + radius;
      const R scale = 1 / root(side * side + strength), signed_scale = half < 0 ? -scale : scale;
      const R gain = 2 * (strength * signed_scale) * (radius * scale);
      squares[p] -= gain;
      squares[q] += gain;
      columns.rotate(p, q, side * scale, signed_scale * overlap);
    }
}

// The columns of one matrix in each lane. The factor's may have no rows.
template <class Number>
struct LaneColumns {
  View<Number> product, factor;  // Each row is a column.

  Vector square(Index p) const {
    Vector sum{};
    for (Index i = 0; i < product.columns; ++i) sum += bures::square(product(p, i));
    return sum;
  }

  Number overlap(Index p, Index q) const {
    Number sum{};
    for (Index i = 0; i < product.columns; ++i) sum = plus(sum, conj(product(p, i)), product(q, i));
    return sum;
  }

  void rotate(Index p, Index q, Vector cosine, Number sine) const {
    const Number back = Number{} - conj(sine);
    for (const View<Number> columns : {product, factor})
      for (Index i = 0; i < columns.columns; ++i) {
        const Number x = columns(p, i), y = columns(q, i);
        columns(p, i) = plus(cosine * x, back, y);
        columns(q, i) = plus(cosine * y, sine, x);
      }
  }
};

// The columns of a single matrix. Each padded row is a column of the product, then of the factor.
template <class T>
struct PackedColumns {
  View<T> both;
  Index length;  // Of the product's columns, with their padding.

  double square(Index p) const { return squared_norm(both.row(p), length); }
  T overlap(Index p, Index q) const { return dot(both.row(p), both.row(q), length); }

  void rotate(Index p, Index q, double cosine, T sine) const {
    const T back = -1.0 * conj(sine);
    T *first = both.row(p), *second = both.row(q);
    for (Index i = 0, end = both.stride; i < end; i += pack<T>) {
      const Vector x = load(first + i), y = load(second + i);
      store(first + i, plus(cosine * x, back, y));
      store(second + i, plus(cosine * y, sine, x));
    }
  }
};

}  // namespace jacobi

// The least sum of squared cosines that round-off lets `count` columns of this length reach.
inline double finest_cosines(Index length, Index count) {
  return square(2 * eps * count) + count * square(eps) * length;
}

// Sweeps until the sum of squared cosines is at most `accuracy`.
template <Real R, class Columns>
void orthogonalise(const Columns& columns, Spectrum<R>& spectrum, R accuracy) {
  const Index count = spectrum.values.size();
  jacobi::measure(columns, spectrum);
  for (int n = 0; n < jacobi::most_sweeps && any(spectrum.cosines > accuracy); ++n) {
    jacobi::sweep(columns, spectrum.values.data(), count, accuracy / double(count * count));
    jacobi::measure(columns, spectrum);
  }
  for (Index q = 0; q < count; ++q) spectrum.inverses[q] *= spectrum.values[q] = root(spectrum.values[q]);
}

}  // namespace bures
