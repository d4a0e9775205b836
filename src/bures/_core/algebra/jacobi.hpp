// One-sided Jacobi rotations, which make the columns of a product Y = L† B orthogonal.
// The columns of B turn with them. The same sweeps serve one matrix, or one in each vector lane.
#pragma once

#include "algebra/small_product.hpp"

namespace bures {

template <Real R>
struct Spectrum {
  Buffer<R> values;    // The columns' norms. While they turn, the squares.
  Buffer<R> inverses;  // Zero for a column that is negligible.
  R cosines{};         // The sum of the squared cosines between columns.
  // Columns that depend on the others shrink with every sweep, and are dropped at this share of
  // the squared norm. It is far below round-off, because graded matrices have true columns there.
  double negligible = eps * eps * eps * eps;

  explicit Spectrum(Index count) : values(count), inverses(count) {}
};

namespace jacobi {

constexpr int most_sweeps = 40;

template <Real R, class Overlap>
R squared_cosines(const Buffer<R>& inverses, const Overlap& overlap) {
  R sum{};
  for (Index q = 0; q < inverses.size(); ++q)
    for (Index p = 0; p < q; ++p) sum += square((inverses[p] * inverses[q]) * overlap(p, q));
  return sum;
}

template <Real R, class Columns>
void measure(const Columns columns, Spectrum<R>& spectrum) {
  const Index count = spectrum.values.size();
  R *squares = spectrum.values.data(), *inverses = spectrum.inverses.data();
  R sum{};
  for (Index q = 0; q < count; ++q) sum += squares[q] = columns.square(q);
  for (Index q = 0; q < count; ++q)
    inverses[q] = squares[q] > spectrum.negligible * sum + tiny ? inverse_root(squares[q]) : R{};
  spectrum.cosines = columns.cosines(spectrum.inverses);
}

// A plane rotation that makes two columns orthogonal.
template <Real R, class Number>
struct Rotation {
  Index p, q;
  R cosine;
  Number sine;  // At first, the columns' overlap.
  R half, radius;

  void prepare(const R* squares) {
    half = 0.5 * (squares[q] - squares[p]);
    radius = positive_root(half * half + square(sine) + tiny * tiny);
  }

  void solve(R* squares) {
    const R strength = square(sine), side = extent(half) + radius;
    const R scale = inverse_root(side * side + strength), signed_scale = half < 0 ? -scale : scale;
    const R gain = 2 * (strength * signed_scale) * (radius * scale);
    squares[p] -= gain;
    squares[q] += gain;
    cosine = side * scale;
    sine = signed_scale * sine;
  }
};

// Pairs with one sum modulo `count` share no column. They are solved side by side, so that the
// processor need not wait for each square root.
template <Real R, class Columns>
void sweep(const Columns columns, R* squares, Index count, R harmless) {
  constexpr Index most = 8;
  Rotation<R, decltype(columns.overlap(0, 0))> rotations[most];
  Index used = 0;
  const auto flush = [&] {
    for (Index n = 0; n < used; ++n) rotations[n].prepare(squares);
    for (Index n = 0; n < used; ++n) rotations[n].solve(squares);
    for (Index n = 0; n < used; ++n)
      columns.rotate(rotations[n].p, rotations[n].q, rotations[n].cosine, rotations[n].sine);
    used = 0;
  };
  for (Index round = 1; round <= count; ++round, flush())
    for (Index sum = round; sum < 2 * count - 2; sum += count)
      for (Index p = std::max<Index>(0, sum - count + 1), q = sum - p; p < q; ++p, --q) {
        const auto overlap = columns.overlap(p, q);
        if (Columns::skips && !any(square(overlap) > harmless * squares[p] * squares[q])) continue;
        rotations[used].p = p;
        rotations[used].q = q;
        rotations[used].sine = overlap;
        if (++used == most) flush();
      }
}

// The columns of one matrix in each lane. The factor's may have no rows.
template <class Number>
struct LaneColumns {
  static constexpr bool skips = false;  // A pair is seldom orthogonal in every lane.
  View<Number> product, factor;         // Each row is a column.

  Vector square(Index p) const {
    Vector sum{};
    for (Index i = 0; i < product.columns; ++i) sum += bures::square(product(p, i));
    return sum;
  }

  Number overlap(Index p, Index q) const {
    const Number *x = product.row(p), *y = product.row(q);
    Number even{}, odd{};
    Index i = product.columns % 2;
    if (i) odd = conj(x[0]) * y[0];
    for (; i < product.columns; i += 2) {
      even = plus(even, conj(x[i]), y[i]);
      odd = plus(odd, conj(x[i + 1]), y[i + 1]);
    }
    return even + odd;
  }

  Vector cosines(const Buffer<Vector>& inverses) const {
    return squared_cosines(inverses, [&](Index p, Index q) { return overlap(p, q); });
  }

  void rotate(Index p, Index q, Vector cosine, Number sine) const {
    const Number back = Number{} - conj(sine);
    const auto turn = [&](View<Number> columns) {
      Number *first = columns.row(p), *second = columns.row(q);
#pragma GCC unroll 4
      for (Index i = 0; i < columns.columns; ++i) {
        const Number x = first[i], y = second[i];
        first[i] = plus(cosine * x, back, y);
        second[i] = plus(cosine * y, sine, x);
      }
    };
    turn(product);
    turn(factor);
  }
};

// The columns of a single matrix. Each padded row is a column of the product, then of the factor.
template <class T>
struct PackedColumns {
  static constexpr bool skips = true;
  View<T> both;
  Index length;  // Of the product's columns, with their padding.

  double square(Index p) const { return squared_norm(both.row(p), length); }
  T overlap(Index p, Index q) const { return dot(both.row(p), both.row(q), length); }

  // For many columns, one product is much quicker than their overlaps in turn.
  double cosines(const Buffer<double>& inverses) const {
    if (both.rows < 24)
      return squared_cosines(inverses, [&](Index p, Index q) { return overlap(p, q); });
    const View<T> columns = both.part(0, 0, both.rows, length);
    const Matrix<T> gram(both.rows, both.rows);
    product::Small<T, double>::multiply(gram, columns, adjoint(columns), Into::hermitian);
    return squared_cosines(inverses, gram);
  }

  void rotate(Index p, Index q, double cosine, T sine) const {
    const T back = -1.0 * conj(sine);
    T *first = both.row(p), *second = both.row(q);
    for (Index i = 0, end = both.columns; i < end; i += pack<T>) {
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
  for (R& value : spectrum.values) value = root(value);
}

}  // namespace bures
