// The matrix product.
#pragma once

#include "algebra/large_product.hpp"
#include "algebra/small_product.hpp"

namespace bures {

// The output must not overlap a or b.
template <class T>
void multiply(View<T> out, std::type_identity_t<Operand<T>> a, std::type_identity_t<Operand<T>> b,
              Into into = Into::set, Precision precision = Precision::full) {
  const Index least = std::min({out.rows, out.columns, a.columns()});
  // A thin product gains less from BLAS, or from single precision, than the copies for it cost.
  const bool is_thin = least <= 16, is_single = precision == Precision::single && !is_thin;
  if (!is_thin && out.size() * a.columns() * parts<T> * parts<T> >= large::least_work) {
    (is_single ? product::Large<T, float>::multiply : product::Large<T, double>::multiply)(out, a,
                                                                                           b, into);
  } else {
    (is_single ? product::Small<T, float>::multiply : product::Small<T, double>::multiply)(out, a,
                                                                                           b, into);
  }
  if (into == Into::hermitian)
    in_lower_triangle(out.rows, [&](Index i, Index j) {
      out(i, j) = i == j ? T{real(out(i, i))} : conj(out(j, i));
    });
}

// matrix ← matrix · rotation
template <class T>
void rotate(Matrix<T>& matrix, View<T> rotation) {
  Matrix<T> result(matrix.rows, rotation.columns);
  multiply(result, matrix, rotation);
  matrix = std::move(result);
}

}  // namespace bures
