// The kernel that works for every input. It takes one matrix at a time, each by the cheapest of
// three routes that is accurate: refinement, eigenvalues, or singular values.
#pragma once

#include "algebra/polar.hpp"
#include "algebra/singular.hpp"
#include "kernels/refinement.hpp"

namespace bures {

template <class T>
class Term {
 public:
  Term(const Input<T>& input, Index problem, Index term)
      : input_(input),
        problem_(problem),
        term_(term),
        rotated_(input.factors.rows, input.factors.columns),
        spectrum_(input.factors.columns) {}

  void add_average(Sums<T>& sums) {
    input_.draw(rotated_, problem_, term_);
    weight_ = squared_norm(rotated_.data, rotated_.size());
    spectrum_.inverses.fill(1 / (root(weight_) + tiny));
    add_weighted_gram(sums);
  }

  // It follows `add_average`.
  void add_guess(const Request<T>& request) const {
    if (weight_ < 1e-16) return;
    const Layout& layout = input_.layout;
    Matrix<T> left = layout.apply_adjoint<T>(request.point, rotated_, Precision::single);
    make_roughly_unitary(left);
    layout.contract<T>(request.sums->blocks.data(), rotated_, left, Precision::single);
    request.sums->certificate.doubt += 1 - squared_norm(left.data, left.size()) / left.columns;
  }

  void add_step(const Request<T>& request) {
    is_refined_ = !request.exact && refinement_ && refinement_->step(rotated_, request);
    if (is_refined_) return;
    refinement_.reset();
    // Drawing B afresh would undo the rotations that have set its small features apart.
    const bool renew = request.grading > steep ? rough_steps_ == 0 : rough_steps_ % renewal == 0;
    if (!renew || !by_eigenvalues(request)) by_singular_values(request);
    request.sums->certificate += certificate_;
    input_.layout.template contract<T>(request.sums->blocks.data(), rotated_, left_);
  }

  void add_dual(Sums<T>& sums) {
    if (is_refined_) return;
    for (Index c = 0; c < spectrum_.values.size(); ++c)
      spectrum_.inverses[c] = 1 / (spectrum_.values[c] + lift_);
    add_weighted_gram(sums);
  }

 private:
  static constexpr Index least_refined = 6;  // Below that size, a decomposition costs no more.
  static constexpr double steep = 100;  // The grading past which only Jacobi's sweeps are accurate.

  Matrix<T> product(T* point) const {
    return input_.layout.template apply_adjoint<T>(point, rotated_);
  }

  // Adds the blocks of B diag(inverses) B†.
  void add_weighted_gram(Sums<T>& sums) const {
    const Matrix<T> scaled(rotated_.rows, rotated_.columns);
    scale_columns<T>(scaled, rotated_, spectrum_.inverses.data());
    input_.layout.template contract<T>(sums.blocks.data(), scaled, rotated_);
  }

  // Fails where squaring the condition number would cost accuracy, but leaves B nearly right.
  bool by_eigenvalues(const Request<T>& request) {
    T* point = request.point;
    const Buffer<double>&values = spectrum_.values, &inverses = spectrum_.inverses;
    const Index rank = values.size();
    input_.draw(rotated_, problem_, term_);
    left_ = product(point);
    const Matrix<T> vectors = diagonalise_gram<T>(left_, values.data());
    rotate<T>(rotated_, vectors);
    const double noise = eps * values[rank - 1] + tiny, worst = noise / values[0];
    if (!(values[0] > 1e4 * noise)) return false;

    double sum = 0, error = 0;
    for (Index c = 0; c < rank; ++c) {
      sum += values[c] = root(values[c]);
      error += noise * (inverses[c] = 1 / values[c]);
    }
    if (worst > input_.shift) {
      // An inaccurate direction matters only as far as it enters the dual matrix.
      double harm = 0;
      for (Index i = 0; i < rotated_.rows; ++i)
        for (Index c = 0; c < rank; ++c)
          harm += square(inverses[c] * rotated_(i, c)) * (inverses[c] * noise);
      if (harm * request.grading > input_.shift * sum) return false;
    }

    // L† B, as (L† A) U where the blocks are larger than the rank.
    if (input_.layout.entries > rotated_.size() / input_.layout.most_copies) {
      rotate<T>(left_, vectors);
    } else {
      left_ = product(point);
    }
    scale_columns<T>(left_, left_, inverses.data());
    lift_ = 0;
    certificate_ = {.nuclear = sum - error,
                    .doubt = error,
                    .trace = sum,
                    .curvature = 2 * weight_ * inverses[0],
                    .slip = root(weight_) * rotated_.rows * worst};
    if (rank == rotated_.rows && rank >= least_refined)
      refinement_.emplace(input_.layout, left_, values, weight_, error, input_.shift / 8 * sum);
    return true;
  }

  void by_singular_values(const Request<T>& request) {
    ++rough_steps_;
    left_ = product(request.point);
    (request.grading > steep ? by_jacobi<T> : decompose<T>)(left_, rotated_, spectrum_,
                                                            input_.accuracy(request));
    lift_ = margin(spectrum_.values, input_.shift);
    certificate_ = certify(spectrum_, weight_, input_.shift);
    // LAPACK's small singular values are not accurate relative to themselves.
    if (!suits_jacobi<T>(left_)) certificate_.curvature = useless;
  }

  const Input<T>& input_;
  Index problem_, term_, rough_steps_ = 0;
  Matrix<T> rotated_, left_;  // B and V
  Spectrum<double> spectrum_;
  Certificate<double> certificate_;
  double weight_ = 0, lift_ = 0;  // ‖B‖²_F and z − s
  std::optional<Refinement<T>> refinement_;
  bool is_refined_ = false;
};

template <class T>
class SingleKernel final : public Kernel<T> {
 public:
  SingleKernel(const Input<T>& input, Index problem, Span terms, Watch& watch) : watch_(watch) {
    terms_.reserve(terms.size());
    for (Index term = terms.first; term < terms.last; ++term)
      terms_.emplace_back(input, problem, term);
  }

  void add(Pass pass, std::span<const Request<T>> requests) override {
    const Request<T>& request = requests.front();
    for (Term<T>& term : terms_) {
      watch_.check();
      if (pass == Pass::average) term.add_average(*request.sums);
      if (pass == Pass::guess) term.add_guess(request);
      if (pass == Pass::step) term.add_step(request);
      if (pass == Pass::dual) term.add_dual(*request.sums);
    }
  }

 private:
  Watch& watch_;
  std::vector<Term<T>> terms_;
};

}  // namespace bures
