// The singular value decomposition of one matrix, at any condition number.
#pragma once

#include "algebra/eigen.hpp"
#include "algebra/jacobi.hpp"
#include "algebra/product.hpp"

namespace bures {

template <class T>
bool suits_jacobi(View<T> product) {
  return product.size() * product.columns * parts<T> * parts<T> < large::least_work;
}

// With product = V s U† and no more columns than rows: product ← V, and factor ← factor · U.
// Each s is accurate relative to itself if only the scales of the columns make it small.
template <class T>
void by_jacobi(View<T> product, View<T> factor, Spectrum<double>& spectrum, double accuracy) {
  const Index count = product.columns, length = divide_up(product.rows, pack<T>) * pack<T>;
  const auto both = Matrix<T>::padded(count, length + factor.rows);
  for (Index q = 0; q < count; ++q) {
    for (Index i = 0; i < product.rows; ++i) both(q, i) = product(i, q);
    for (Index i = 0; i < factor.rows; ++i) both(q, length + i) = factor(i, q);
  }
  orthogonalise(jacobi::PackedColumns<T>{both, length}, spectrum, accuracy);
  for (Index q = 0; q < count; ++q) {
    for (Index i = 0; i < product.rows; ++i) product(i, q) = spectrum.inverses[q] * both(q, i);
    for (Index i = 0; i < factor.rows; ++i) factor(i, q) = both(q, length + i);
  }
}

// The same by the quicker way; with a factor of no rows, only s is certain to be found.
// Jacobi's sweeps, which small matrices get, are few if the columns are nearly orthogonal.
template <class T>
void decompose(View<T> product, View<T> factor, Spectrum<double>& spectrum, double accuracy) {
  if (suits_jacobi(product)) return by_jacobi(product, factor, spectrum, accuracy);
  if (factor.rows == 0) return large::decompose<T>(product, {}, spectrum.values.data(), {});
  const Index count = product.columns;
  const Matrix<T> right(count, count), rotated(factor.rows, count);
  large::decompose<T>(product, product, spectrum.values.data(), right);
  multiply(rotated, factor, adjoint(right));
  copy<T>(factor, rotated);
  spectrum.inverses.fill(1);
  spectrum.cosines = finest_cosines(product.rows, count);
}

// The eigenvalues of product† product, ascending, and with `vectors` its eigenvectors U.
template <class T>
Matrix<T> diagonalise_gram(View<T> product, double* squares, bool vectors = true) {
  Matrix<T> gram(product.columns, product.columns);
  multiply(gram, adjoint(product), product, Into::hermitian);
  diagonalise<T>(gram, squares, vectors ? gram : View<T>{});
  return gram;
}

}  // namespace bures
