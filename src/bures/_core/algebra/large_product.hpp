// The product of large matrices, by BLAS. It is cut into blocks, to leave out those that a
// triangular operand makes zero or that a triangular result does not need.
#pragma once

#include <array>

#include "algebra/large.hpp"
#include "algebra/operand.hpp"

namespace bures::product {

template <class T, class R>
class Large {
 public:
  static void multiply(View<T> out, Operand<T> a, Operand<T> b, Into into) {
    Large product(a, b, into);
    if constexpr (std::same_as<R, double>) {
      if (overwrites(into)) return product.fill(out, {0, out.rows}, {0, out.columns});
    }
    const Matrix<Number> room(out.rows, out.columns);
    product.fill(room, {0, out.rows}, {0, out.columns});
    const double sign = sign_of(into);
    for (Index i = 0; i < out.rows; ++i) {
      const R* source = reinterpret_cast<const R*>(room.row(i));
      double* target = doubles(out.row(i));
      const Index first = into == Into::hermitian ? i : 0;
      const Index last = into == Into::subtract_below ? std::min(i + 1, out.columns) : out.columns;
      if (overwrites(into)) {
        std::copy(source + first * parts<T>, source + last * parts<T>, target + first * parts<T>);
      } else {
        for (Index e = 0; e < last * parts<T>; ++e) target[e] += sign * source[e];
      }
    }
  }

 private:
  using Number = With<T, R>;
  static constexpr Index least_edge = is_complex<T> ? 48 : 96;

  // NumPy can transpose an operand for free, but not conjugate it.
  struct Converted {
    Matrix<Number> room;
    View<Number> matrix;
    bool is_adjoint, is_triangular;

    explicit Converted(Operand<T> operand)
        : matrix(converted<R>(operand.matrix, operand.is_adjoint, room)),
          is_adjoint(operand.is_adjoint),
          is_triangular(is_lower_triangular(operand.matrix)) {}

    View<Number> part(Span rows, Span columns) const {
      if (is_adjoint) std::swap(rows, columns);
      return matrix.part(rows.first, columns.first, rows.size(), columns.size());
    }
  };

  Large(Operand<T> a, Operand<T> b, Into into) : a_(a), b_(b), depth_(a.columns()), into_(into) {}

  bool is_needed(Span rows, Span columns) const {
    if (into_ == Into::hermitian) return rows.first < columns.last;
    return into_ != Into::subtract_below || columns.first < rows.last;
  }

  // The terms of a block's sums that need not be zero, and at least one.
  Span depth(Span rows, Span columns) const {
    Span terms{0, depth_};
    const auto narrow = [&](Span kept, bool from_first) {
      if (from_first) terms.first = std::max(terms.first, std::min(kept.first, depth_ - 1));
      if (!from_first) terms.last = std::min(terms.last, kept.last);
    };
    if (a_.is_triangular) narrow(rows, a_.is_adjoint);
    if (b_.is_triangular) narrow(columns, !b_.is_adjoint);
    return {std::min(terms.first, terms.last - 1), terms.last};
  }

  double work(Span rows, Span columns) const {
    return double(is_needed(rows, columns)) * rows.size() * columns.size() *
           depth(rows, columns).size();
  }

  static std::array<Span, 2> halves(Span span) {
    const Index half = span.size() < 2 * least_edge ? span.size() : span.size() / 32 * 16;
    return {Span{span.first, span.first + half}, Span{span.first + half, span.last}};
  }

  void fill(View<Number> out, Span rows, Span columns) const {
    const double whole = work(rows, columns);
    if (whole == 0) return;
    double in_quarters = 0;
    for (const Span some : halves(rows))
      for (const Span others : halves(columns)) in_quarters += work(some, others);
    // NumPy itself halves the work for a real matrix times its transpose.
    const bool is_gram = a_.matrix.data == b_.matrix.data && a_.is_adjoint != b_.is_adjoint &&
                         a_.matrix.size() == b_.matrix.size();
    if (in_quarters < 0.88 * whole && !is_gram) {
      for (const Span some : halves(rows))
        for (const Span others : halves(columns)) fill(out, some, others);
      return;
    }
    const Span terms = depth(rows, columns);
    large::multiply(out.part(rows.first, columns.first, rows.size(), columns.size()),
                    a_.part(rows, terms), a_.is_adjoint, b_.part(terms, columns), b_.is_adjoint);
  }

  Converted a_, b_;
  Index depth_;
  Into into_;
};

}  // namespace bures::product
