// The output M = (L† ⊗ I) J (L ⊗ I) of a map with the Hermitian Choi matrix J, at the input L L†.
#pragma once

#include "algebra/singular.hpp"

namespace bures::diamond {

using Number = Complex128;
using Dense = Matrix<Number>;

// The rows of a matrix are (input, output). This view has a row for each input, so that a product
// with X from the left applies X ⊗ I, and a product with its adjoint traces the output out.
inline View<Number> by_input(View<Number> matrix, Index inputs) {
  return {matrix.data, inputs, matrix.size() / inputs};
}

inline Dense on_input(Operand<Number> x, View<Number> matrix) {
  Dense result(matrix.rows, matrix.columns);
  multiply(by_input(result, x.columns()), x, by_input(matrix, x.columns()));
  return result;
}

inline Dense product_of(Operand<Number> a, Operand<Number> b) {
  Dense result(a.is_adjoint ? a.matrix.columns : a.matrix.rows,
               b.is_adjoint ? b.matrix.rows : b.matrix.columns);
  multiply(result, a, b);
  return result;
}

inline Dense identity(Index size) {
  Dense result(size, size);
  for (Index i = 0; i < size; ++i)
    for (Index j = 0; j < size; ++j) result(i, j) = {double(i == j)};
  return result;
}

struct Output {
  Buffer<double> values;  // Eigenvalues, ascending. They include all that are not zero.
  Dense vectors;
  double error;  // About the norm of the round-off in M.

  double trace_norm() const {
    double sum = 0;
    for (const double value : values) sum += std::abs(value);
    return sum;
  }

  // A with |M| = A A†.
  Dense root_of_modulus() const {
    const Buffer<double> roots(values.size());
    for (Index k = 0; k < values.size(); ++k) roots[k] = root(std::abs(values[k]));
    Dense result(vectors.rows, vectors.columns);
    scale_columns<Number>(result, vectors, roots.data());
    return result;
  }
};

class LinearMap {
 public:
  // Without signs, `matrix` is J. With them it is A, and J = A diag(signs) A†.
  LinearMap(View<Number> matrix, const double* signs, double scale)
      : matrix_(matrix.rows, matrix.columns), signs_(signs ? matrix.columns : 0) {
    set_scaled(matrix_.data, signs ? root(scale) : scale, matrix.data, matrix.size());
    std::copy_n(signs, signs_.size(), signs_.data());
  }

  Output output(View<Number> input) const {
    Dense half = on_input(adjoint(input), matrix_);
    if (signs_.size()) return from_factor(std::move(half));
    Dense m = on_input(adjoint(input), adjoint_of<Number>(half));
    Buffer<double> values(m.rows);
    make_hermitian<Number>(m);
    diagonalise<Number>(m, values.data(), m);
    const double largest = larger(-values[0], values[m.rows - 1]);
    return {std::move(values), std::move(m), 2 * eps * largest};
  }

  // The output at the maximally mixed input is J / d. If few of its eigenvalues pass `negligible`,
  // J is kept as a factor from now on. Returns a bound on the diamond norm of what that drops.
  double compress(const Output& mixed, Index inputs, double negligible) {
    const auto is_kept = [&](double value) { return std::abs(value) > negligible; };
    const Index rank = std::ranges::count_if(mixed.values, is_kept), size = matrix_.rows;
    if (signs_.size() || rank == 0 || 3 * rank > size) return 0;
    matrix_ = Dense(size, rank);
    signs_ = Buffer<double>(rank);
    double dropped = 0;
    for (Index k = 0, kept = 0; k < size; ++k) {
      const double value = mixed.values[k], scale = root(inputs * std::abs(value));
      if (!is_kept(value)) {
        dropped = larger(dropped, std::abs(value));
        continue;
      }
      for (Index i = 0; i < size; ++i) matrix_(i, kept) = scale * mixed.vectors(i, k);
      signs_[kept++] = std::copysign(1.0, value);
    }
    return size * dropped;
  }

 private:
  // With B = U s V†, M = B diag(signs) B† has the eigenvalues of s V† diag(signs) V s.
  Output from_factor(Dense left) const {
    const Index rank = left.columns;
    const Dense right = identity(rank), signed_right(rank, rank);
    Spectrum<double> singular(rank);
    decompose<Number>(left, right, singular, finest_cosines(left.rows, rank));
    scale_columns<Number>(right, right, singular.values.data());
    for (Index k = 0; k < rank; ++k) set_scaled(signed_right.row(k), signs_[k], right.row(k), rank);
    const Dense core = product_of(adjoint(right), signed_right);
    Buffer<double> values(rank);
    make_hermitian<Number>(core);
    diagonalise<Number>(core, values.data(), core);
    const double largest = square(std::ranges::max(singular.values));
    return {std::move(values), product_of(left, core), 2 * eps * largest};
  }

  Dense matrix_;
  Buffer<double> signs_;
};

}  // namespace bures::diamond
