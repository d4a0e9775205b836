// The terms in which a matrix product is asked for.
#pragma once

#include <complex>

#include "algebra/matrix.hpp"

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

// What becomes of the output. Of a Hermitian result only the upper triangle is computed, and of
// `subtract_below` only the lower one need be.
enum class Into { set, hermitian, add, subtract, subtract_below };

inline bool overwrites(Into into) { return into == Into::set || into == Into::hermitian; }
inline double sign_of(Into into) { return overwrites(into) || into == Into::add ? 1 : -1; }

// Single precision takes about half the time. The entries must lie well within its range.
enum class Precision { single, full };

// The error of such a product, relative to its terms in the Frobenius norm.
constexpr double single_error = 4 * std::numeric_limits<float>::epsilon();

// The number that has parts of type R, and is complex if T is.
template <class T, class R>
using With = std::conditional_t<std::same_as<R, double>, T,
                                std::conditional_t<is_complex<T>, std::complex<float>, float>>;

// The matrix or its conjugate in the precision R. It is copied into `room` only if that changes it.
template <class R, class T>
View<With<T, R>> converted(View<T> matrix, bool conjugate, Matrix<With<T, R>>& room) {
  if constexpr (std::same_as<R, double>) {
    if (!is_complex<T> || !conjugate) return matrix;
  }
  room = Matrix<With<T, R>>(matrix.rows, matrix.columns);
  const double signs[] = {1, conjugate ? -1.0 : 1.0};
  for (Index i = 0; i < matrix.rows; ++i) {
    const double* source = doubles(matrix.row(i));
    R* target = reinterpret_cast<R*>(room.row(i));
    for (Index e = 0; e < matrix.columns * parts<T>; e += parts<T>)
      for (Index p = 0; p < parts<T>; ++p) target[e + p] = R(signs[p] * source[e + p]);
  }
  return room;
}

}  // namespace bures
