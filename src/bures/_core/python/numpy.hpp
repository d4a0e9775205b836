// Operations on large matrices, through NumPy. So nothing is linked, and its BLAS is the only one.
#pragma once

#include "algebra/large.hpp"
#include "python/arrays.hpp"

namespace bures::large {

using python::assign, python::borrowed, python::call, python::copied, python::Entered;
namespace nb = nanobind;

inline nb::object linalg(const char* name) { return python::numpy("linalg").attr(name); }

template <class T>
void multiply(View<T> out, View<T> a, bool transpose_a, View<T> b, bool transpose_b) {
  const Entered entered;
  const auto operand = [](View<T> view, bool transpose) {
    return transpose ? nb::getattr(borrowed(view), "T") : borrowed(view);
  };
  call(python::numpy("matmul"), operand(a, transpose_a), operand(b, transpose_b), borrowed(out));
}

template <class T>
void diagonalise(View<T> matrix, double* values, View<T> vectors) {
  const Entered entered;
  const View<double> spectrum{values, 1, matrix.rows};
  if (!vectors.data)  // The transpose has the same eigenvalues, and is in LAPACK's order.
    return assign(spectrum, call(linalg("eigvalsh"), nb::getattr(copied(matrix), "T")));
  const nb::object result = call(linalg("eigh"), copied(matrix));
  assign(spectrum, nb::object(result[0]));
  assign(vectors, nb::object(result[1]));
}

template <class T>
void decompose(View<T> matrix, View<T> left, double* values, View<T> right) {
  const Entered entered;
  const View<double> spectrum{values, 1, matrix.columns};
  if (!left.data) return assign(spectrum, call(linalg("svdvals"), copied(matrix)));
  const nb::object result = call(linalg("svd"), copied(matrix), /* full_matrices */ false);
  assign(left, nb::object(result[0]));
  assign(spectrum, nb::object(result[1]));
  assign(right, nb::object(result[2]));
}

template <class T>
void invert(View<T> matrix) {
  const Entered entered;
  assign(matrix, call(linalg("inv"), copied(matrix)));
}

}  // namespace bures::large
