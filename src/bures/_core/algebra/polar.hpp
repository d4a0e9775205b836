// A rough polar factor, by products alone.
#pragma once

#include "algebra/product.hpp"

namespace bures {

// By power iteration, so from below.
template <class T>
double estimated_norm(View<T> matrix) {
  const Buffer<T> x(matrix.columns), y(matrix.rows);
  for (Index i = 0; i < y.size(); ++i) y[i] = T{std::cos(double(i * i))};
  for (int step = 0; step < 6; ++step) {
    x.fill(T{});
    for (Index i = 0; i < y.size(); ++i) add_scaled(x.data(), y[i], matrix.row(i), x.size());
    normalise(x.data(), x.size());
    for (Index i = 0; i < y.size(); ++i) y[i] = dot(matrix.row(i), x.data(), x.size());
  }
  return root(squared_norm(y.data(), y.size()));
}

// Newton and Schulz's steps in single precision, scaled as by Chen and Chow. They bring singular
// values within a factor 20 of the largest to within 0.3% of one, and leave the others short.
template <class T>
void make_roughly_unitary(Matrix<T>& matrix) {
  const Index size = matrix.columns;
  set_scaled(matrix.data, 1 / (1.1 * estimated_norm<T>(matrix) + tiny), matrix.data, matrix.size());
  Matrix<T> gram(size, size), next(matrix.rows, size);
  for (double least = 0.05; least < 0.99; std::swap(matrix, next)) {
    const double stretch = root(3 / (1 + least + least * least));
    const double linear = 1.5 * stretch, cubic = -0.5 * stretch * stretch * stretch;
    multiply(gram, adjoint(matrix), matrix, Into::hermitian, Precision::single);
    set_scaled(gram.data, cubic, gram.data, gram.size());
    for (Index i = 0; i < size; ++i) gram(i, i) = gram(i, i) + T{linear};
    multiply(next, matrix, gram, Into::set, Precision::single);
    least *= linear + cubic * least * least;
  }
}

}  // namespace bures
