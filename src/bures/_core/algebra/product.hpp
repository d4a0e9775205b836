// The matrix product.
#pragma once

#include "algebra/large.hpp"

namespace bures {

// A matrix or its adjoint, as a factor of a product.
template <class T>
struct Operand {
  View<T> matrix;
  bool is_adjoint;

  Operand(const View<T>& view, bool adjoint = false) : matrix(view), is_adjoint(adjoint) {}
  Index columns() const { return is_adjoint ? matrix.rows : matrix.columns; }
};

template <class T>
Operand<T> adjoint(const View<T>& matrix) {
  return {matrix, true};
}

// What becomes of the output. A Hermitian result is set, at half the cost.
enum class Into { set, hermitian, add, subtract };

namespace product {

constexpr Index most_vectors = 3, most_depth = 96;

// Rows `top` onwards of b, from column `left`, padded with zeros to whole vectors.
template <class T, Index vectors>
void fill_panel(Vector* panel, Operand<T> b, Index top, Index depth, Index left, Index length) {
  if (b.is_adjoint) {
    for (Index k = 1; k <= depth; ++k) panel[k * vectors - 1] = Vector{};
    for (Index j = 0; j < length; ++j)
      for (Index k = 0; k < depth; ++k) {
        const T entry = conj(b.matrix(left + j, top + k));
        std::memcpy(doubles(panel + k * vectors) + j * parts<T>, &entry, sizeof entry);
      }
    return;
  }
  for (Index k = 0; k < depth; ++k)
    for (Index v = 0; v < vectors; ++v)
      panel[k * vectors + v] = load(b.matrix.row(top + k) + left + v * pack<T>,
                                    std::min(width, length * parts<T> - v * width));
}

// A few rows of the output, summed in registers. Real and imaginary parts of a are summed apart.
template <class T, Index height, Index vectors>
inline void add_tile(View<T> out, const T* a, Index down, Index across, double imaginary_sign,
                     const Vector* panel, Index depth, double sign, bool overwrite) {
  Vector sums[height][parts<T>][vectors] = {};
  for (Index k = 0; k < depth; ++k, a += across, panel += vectors) {
#pragma GCC unroll 8
    for (Index i = 0; i < height; ++i)
      for (Index p = 0; p < parts<T>; ++p)
        for (Index v = 0; v < vectors; ++v)
          sums[i][p][v] += reinterpret_cast<const double*>(a + i * down)[p] * panel[v];
  }
#pragma GCC unroll 8
  for (Index i = 0; i < height; ++i)
#pragma GCC unroll 4
    for (Index v = 0; v < vectors; ++v) {
      Vector sum = sums[i][0][v];
      if constexpr (is_complex<T>) sum += imaginary_sign * times_i(sums[i][1][v]);
      T* target = out.row(i) + v * pack<T>;
      const Index count = v + 1 < vectors ? width : out.columns * parts<T> - v * width;
      store(target, overwrite ? sum : load(target, count) + sign * sum, count);
    }
}

template <class T>
void small(View<T> out, Operand<T> a, Operand<T> b, Into into) {
  const Index down = a.is_adjoint ? 1 : a.matrix.stride;
  const Index across = a.is_adjoint ? a.matrix.stride : 1;
  Vector panel[most_depth * most_vectors];
  for (Index top = 0; top < a.columns(); top += most_depth) {
    const Index depth = std::min(most_depth, a.columns() - top);
    const bool overwrite = top == 0 && (into == Into::set || into == Into::hermitian);
    in_strips<most_vectors>(divide_up(out.columns, pack<T>), [&]<Index vectors>(Index first) {
      const Index left = first * pack<T>, length = std::min(vectors * pack<T>, out.columns - left);
      fill_panel<T, vectors>(panel, b, top, depth, left, length);
      const Index rows = into == Into::hermitian ? left + length : out.rows;
      in_strips<registers / 4 / parts<T>>(rows, [&]<Index height>(Index i) {
        add_tile<T, height, vectors>(out.part(i, left, height, length),
                                     a.matrix.data + i * down + top * across, down, across,
                                     a.is_adjoint ? -1 : 1, panel, depth,
                                     into == Into::subtract ? -1 : 1, overwrite);
      });
    });
  }
  if (into == Into::hermitian)
    in_lower_triangle(out.rows, [&](Index i, Index j) {
      out(i, j) = i == j ? T{real(out(i, i))} : conj(out(j, i));
    });
}

// NumPy can transpose an operand for free, but not conjugate it.
template <class T>
View<T> conjugated(Operand<T> operand, Matrix<T>& room) {
  const View<T> matrix = operand.matrix;
  if (!is_complex<T> || !operand.is_adjoint) return matrix;
  room = Matrix<T>(matrix.rows, matrix.columns);
  for (Index i = 0; i < matrix.rows; ++i)
    for (Index j = 0; j < matrix.columns; ++j) room(i, j) = conj(matrix(i, j));
  return room;
}

template <class T>
void by_blas(View<T> out, Operand<T> a, Operand<T> b, Into into) {
  Matrix<T> room_a, room_b;
  const View<T> left = conjugated(a, room_a), right = conjugated(b, room_b);
  if (into == Into::set || into == Into::hermitian)
    return large::multiply(out, left, a.is_adjoint, right, b.is_adjoint);
  const Matrix<T> change(out.rows, out.columns);
  large::multiply<T>(change, left, a.is_adjoint, right, b.is_adjoint);
  for (Index i = 0; i < out.rows; ++i)
    add_scaled(out.row(i), into == Into::add ? 1.0 : -1.0, change.row(i), out.columns);
}

}  // namespace product

// The output must not overlap a or b.
template <class T>
void multiply(View<T> out, std::type_identity_t<Operand<T>> a, std::type_identity_t<Operand<T>> b,
              Into into = Into::set) {
  // A thin product gains less from BLAS than the copies for it cost.
  const bool is_thin = std::min({out.rows, out.columns, a.columns()}) <= 16;
  if (!is_thin && out.size() * a.columns() * parts<T> * parts<T> >= large::least_work)
    return product::by_blas(out, a, b, into);
  product::small(out, a, b, into);
}

// matrix ← matrix · rotation
template <class T>
void rotate(Matrix<T>& matrix, View<T> rotation) {
  Matrix<T> result(matrix.rows, rotation.columns);
  multiply(result, matrix, rotation);
  matrix = std::move(result);
}

}  // namespace bures
