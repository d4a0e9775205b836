// Anderson mixing: the combination of recent steps whose residual is least.
#pragma once

#include <array>
#include <span>

#include "algebra/matrix.hpp"
#include "tuning.hpp"

namespace bures {

// It sees complex vectors as real ones, because the iterations are only real-differentiable.
class Anderson {
 public:
  explicit Anderson(Index length)
      : length_(length),
        memory_(std::min(most_memory, length)),
        images_(memory_ + 1, length),
        residuals_(memory_ + 1, length) {}

  // The next point, of norm one, given the plain step and its difference from the last point.
  void propose(const double* image, const double* residual, double* next) {
    double *last_image = images_.row(memory_), *last_residual = residuals_.row(memory_);
    std::fill_n(next, length_, 0);
    if (seen_ > 0) {
      const Index slot = (seen_ - 1) % memory_, used = std::min(seen_, memory_);
      subtract(images_.row(slot), image, last_image, length_);
      subtract(residuals_.row(slot), residual, last_residual, length_);
      // Updated overlaps keep the round-off of earlier residuals, which would stall a small one.
      const double size = squared_norm(residual, length_);
      const bool afresh = size < 1e-6 * largest_;
      largest_ = afresh ? size : larger(largest_, size);
      for (Index k = 0; k < used; ++k) {
        normal_[slot][k] = normal_[k][slot] = dot(residuals_.row(slot), residuals_.row(k), length_);
        overlaps_[k] = afresh || k == slot ? dot(residuals_.row(k), residual, length_)
                                           : overlaps_[k] + normal_[slot][k];
      }
      auto weights = overlaps_;
      solve(std::span(&weights, 1), used);
      for (Index k = 0; k < used; ++k) add_scaled(next, weights[k], images_.row(k), length_);
      // Mixing seeks any fixed point. One that lies against the step is a saddle, so turn round.
      if (seen_ > most_memory && dot(next, residual, length_) > size)
        set_scaled(next, -1.0, next, length_);
    }
    subtract(next, image, next, length_);
    normalise(next, length_);
    std::copy_n(image, length_, last_image);
    std::copy_n(residual, length_, last_residual);
    ++seen_;
  }

  // By how much the error of an image can exceed its residual, as far as recent steps show it:
  // the Frobenius norm of the linear map that takes the residuals' changes to the images'.
  double amplification() const {
    const Index used = std::min(seen_ - 1, memory_);
    std::array<Column, most_memory> gram;
    for (Index k = 0; k < used; ++k)
      for (Index i = 0; i <= k; ++i)
        gram[i][k] = gram[k][i] = dot(images_.row(i), images_.row(k), length_);
    solve(std::span(gram.data(), used), used);
    double sum = 0;
    for (Index k = 0; k < used; ++k) sum += gram[k][k];
    return root(std::abs(sum));
  }

 private:
  static constexpr Index most_memory = tuning::anderson_memory;
  using Column = std::array<double, most_memory>;

  // The normal equations, with a ridge that keeps them definite.
  void solve(std::span<Column> columns, Index size) const {
    double a[most_memory][most_memory];
    for (Index i = 0; i < size; ++i) {
      std::copy_n(normal_[i], most_memory, a[i]);
      a[i][i] += 1e-10 * a[i][i] + tiny;
    }
    for (Index k = 0; k < size; ++k) {
      a[k][k] = 1 / a[k][k];
      for (Index i = k + 1; i < size; ++i) {
        const double ratio = a[k][i] * a[k][k];
        for (Index j = i; j < size; ++j) a[i][j] -= ratio * a[k][j];
        for (Column& x : columns) x[i] -= ratio * x[k];
      }
    }
    for (Column& x : columns)
      for (Index k = size - 1; k >= 0; --k) {
        for (Index j = k + 1; j < size; ++j) x[k] -= a[k][j] * x[j];
        x[k] *= a[k][k];
      }
  }

  Index length_, memory_, seen_ = 0;
  Matrix<double> images_, residuals_;  // Their recent changes, and last the latest of each.
  double normal_[most_memory][most_memory] = {};
  Column overlaps_ = {};  // Of those changes with the latest residual.
  double largest_ = 0;    // The largest squared residual since those were computed afresh.
};

}  // namespace bures
