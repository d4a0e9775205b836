// The diamond norm, max ‖M‖₁ over states ρ, by Newton's method on ‖M‖₁ + μ log det ρ.
//
// With ρ = V diag(w) V† and T = Tr_out |M|, the gradient is T / √(w_i w_j) in the basis V. By
// concavity its largest eigenvalue is an upper bound, at any definite ρ.
#pragma once

#include "diamond/newton_system.hpp"
#include "driver/problems.hpp"
#include "tuning.hpp"

namespace bures::diamond {

class BarrierMethod {
 public:
  // The best value and bound go into `record`, and a factor L of the best ρ into `best`.
  BarrierMethod(View<Number> matrix, const double* signs, const Settings& settings, Record& record,
                View<Number> best, Cancellation& cancellation)
      : scale_(unit_scale(signs ? square(extent(matrix)) : extent(matrix))),
        map_(matrix, signs, scale_),
        settings_(settings),
        record_(record),
        best_(best),
        cancellation_(cancellation),
        d_(best.rows),
        point_(evaluate(identity(d_), Buffer<double>(d_, 1.0 / d_))) {
    record_ = {.attained = -infinity};
    const double negligible =
        tuning::dropped_choi_share * settings.target * point_.value / matrix.rows;
    truncation_ = map_.compress(point_.output, d_, negligible);
    certify();
  }

  bool is_open() const {
    return !record_.converged && record_.iterations < settings_.max_iter &&
           idle_ < tuning::most_idle_steps;
  }

  void step() {
    // After a good full step the path is smooth, and μ can fall faster.
    const double gap = bound_ - point_.value;
    const double fall = length_ > 0.9 ? std::clamp(0.3 * gap / last_gap_, 0.01, 0.1) : 0.1;
    last_gap_ = gap;
    mu_ = larger(smaller(mu_, fall * gap / d_), 0.2 * settings_.target * point_.value / d_);

    // Z, the estimate of the dual variable, takes the place of μ I, as in a primal-dual method.
    // Off the central path it is nearly singular, and steps would jam. So half of μ I stays.
    const Dense z(d_, d_), gradient(d_, d_), r = identity(d_), x(d_, d_);
    set_scaled(z.data, -1.0, marginal_.data, z.size());
    copy<Number>(gradient, marginal_);
    for (Index i = 0; i < d_; ++i) {
      r(i, i).re = point_.weights[i];
      z(i, i).re += (bound_ + mu_ * d_) * point_.weights[i] + mu_ / 2;
      gradient(i, i).re += mu_ - point_.value * point_.weights[i];
    }
    find_direction(x, gradient, r, z);
    search_line(x, real_dot(gradient.data, x.data, x.size()), 1 - smaller(0.02, fall / 2));
    certify();
  }

 private:
  struct Point {
    Dense basis;
    Buffer<double> weights;
    Dense factor;
    Output output;
    double value, log_determinant;
  };

  Point evaluate(Dense basis, Buffer<double> weights) const {
    const Buffer<double> roots(d_);
    double log_determinant = 0;
    for (Index i = 0; i < d_; ++i) {
      roots[i] = root(weights[i]);
      log_determinant += std::log(weights[i]);
    }
    Dense factor(d_, d_);
    scale_columns<Number>(factor, basis, roots.data());
    Output output = map_.output(factor);
    const double value = output.trace_norm();
    return {std::move(basis), std::move(weights), std::move(factor), std::move(output), value,
            log_determinant};
  }

  // Round-off in T is divided by the least weights, so it is added before the bound is taken.
  void certify() {
    const Dense modulus = point_.output.root_of_modulus(), gradient(d_, d_);
    marginal_ = Dense(d_, d_);
    multiply<Number>(marginal_, by_input(modulus, d_), adjoint(by_input(modulus, d_)),
                     Into::hermitian);
    error_ = point_.output.error * (modulus.rows / d_);
    for (Index i = 0; i < d_; ++i)
      for (Index j = 0; j < d_; ++j)
        gradient(i, j) = inverse_root(point_.weights[i] * point_.weights[j]) *
                         (marginal_(i, j) + Number{i == j ? error_ : 0});
    const Buffer<double> spectrum(d_);
    diagonalise<Number>(gradient, spectrum.data());
    bound_ = spectrum[d_ - 1];

    const double gap_before = record_.bound - record_.attained;
    if (const double value = (point_.value - truncation_) / scale_; value > record_.attained) {
      record_.attained = value;
      copy<Number>(best_, point_.factor);
    }
    record_.bound = smaller(record_.bound, (bound_ + truncation_) / scale_);
    const double gap = record_.bound - record_.attained;
    record_.converged = gap <= settings_.target * record_.attained || point_.value == 0;
    record_.iterations += 1;
    idle_ = gap < 0.99 * gap_before ? 0 : idle_ + 1;
  }

  // An exact solve is used if it costs about an evaluation, or once the iterations have cost more.
  void find_direction(View<Number> x, View<Number> g, View<Number> r, View<Number> z) {
    const NewtonSystem system(point_.output, z, 1e-3 * mu_, cancellation_);
    const double size = point_.output.vectors.rows, cost = system.exact_cost();
    const double evaluation =
        tuning::eigh_cost *
        (size * square(double(point_.output.values.size())) + square(double(d_)) * d_);
    const double products = smaller(cost / system.product_cost(), double(tuning::most_products));
    if (cost > evaluation && products > 8 && !needs_exact_) {
      if (system.solve_iteratively(x, g, r, 3e-3, Index(products)) && idle_ == 0) return;
      if (cost == infinity) return;
      needs_exact_ = true;
    }
    if (cost == infinity || !system.solve_exactly(x, g, r, error_))
      system.solve_iteratively(x, g, r, 1e-6, tuning::most_products);
  }

  // Goes at most `reach` of the way to the singular states, and backtracks by Armijo's rule.
  void search_line(View<Number> x, double slope, double reach) {
    const Buffer<double> spectrum(d_);
    make_hermitian(x);
    diagonalise<Number>(x, spectrum.data());
    if (!std::isfinite(spectrum[0])) return;
    length_ = spectrum[0] < -reach ? -reach / spectrum[0] : 1;
    for (Index halvings = 0; halvings < tuning::most_halvings; ++halvings, length_ /= 2) {
      Point trial = moved(x);
      const double gain =
          trial.value - point_.value + mu_ * (trial.log_determinant - point_.log_determinant);
      if (gain >= 1e-4 * length_ * slope - settings_.allowance * point_.value) {
        point_ = std::move(trial);
        return;
      }
      cancellation_.check();
    }
  }

  Point moved(View<Number> x) const {
    const Dense state(d_, d_);
    for (Index i = 0; i < d_; ++i)
      for (Index j = 0; j < d_; ++j)
        state(i, j) = root(point_.weights[i] * point_.weights[j]) *
                      (length_ * x(i, j) + Number{double(i == j)});
    Buffer<double> weights(d_);
    diagonalise<Number>(state, weights.data(), state);
    double total = 0;
    for (double& weight : weights) total += weight = larger(weight, eps / 4);
    for (double& weight : weights) weight /= total;
    return evaluate(product_of(point_.basis, state), std::move(weights));
  }

  double scale_;
  LinearMap map_;
  const Settings& settings_;
  Record& record_;
  View<Number> best_;
  Cancellation& cancellation_;
  Index d_, idle_ = 0;
  Point point_;
  Dense marginal_;  // T
  double bound_ = 0, error_ = 0, truncation_ = 0;
  double mu_ = infinity, last_gap_ = 0, length_ = 0;
  bool needs_exact_ = false;
};

}  // namespace bures::diamond
