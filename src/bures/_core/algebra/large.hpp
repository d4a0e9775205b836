// Operations on large matrices, where BLAS and LAPACK win. python/numpy.hpp defines them.
#pragma once

#include "algebra/matrix.hpp"

namespace bures::large {

constexpr Index least_size = 257;         // For a decomposition.
constexpr Index least_work = 12'000'000;  // For a product, in real multiplications.

// out = a b, with the transpose in place of either if asked.
template <class T>
void multiply(View<T> out, View<T> a, bool transpose_a, View<T> b, bool transpose_b);

// Ascending eigenvalues, and eigenvectors unless that view is empty.
template <class T>
void diagonalise(View<T> matrix, double* values, View<T> vectors);

// matrix = left diag(values) right, with neither side computed if their views are empty.
template <class T>
void decompose(View<T> matrix, View<T> left, double* values, View<T> right);

template <class T>
void invert(View<T> matrix);

}  // namespace bures::large
