// Primal-dual Newton steps for the saddle point of response.hpp. S and Z are kept as eigenvectors
// and eigenvalues, and their slack P as S^½ (·) S^½ and Z^½ (·) Z^½ see it.
#pragma once

#include "algebra/minimal_residual.hpp"
#include "algebra/singular.hpp"
#include "driver/problems.hpp"
#include "smooth/response.hpp"

namespace bures::smooth {

// The driver's point is K and then W, at comparable norms, and scaled together to norm one.
template <class T>
double weight_of_contraction(const Neighbourhood<T>& near) {
  return inverse_root(near.input.sum([](const Shape& own) { return own.rank; }));
}

template <class T>
void pack(double* point, const Neighbourhood<T>& near, const T* k, const T* w) {
  T* out = reinterpret_cast<T*>(point);
  const Index entries = near.input.layout.entries;
  set_scaled(out, inverse_root(squared_norm(k, entries) + tiny), k, entries);
  set_scaled(out + entries, weight_of_contraction(near), w, near.length);
  normalise(out, entries + near.length);
}

template <class T>
void unpack(T* k, T* w, const Neighbourhood<T>& near, const double* point) {
  const T* given = reinterpret_cast<const T*>(point);
  const Index entries = near.input.layout.entries;
  const double scale = inverse_root(squared_norm(given, entries) + tiny);
  set_scaled(k, scale, given, entries);
  set_scaled(w, scale / weight_of_contraction(near), given + entries, near.length);
}

template <class T>
class Path final : public Finisher {
 public:
  Path(Neighbourhood<T>& near, double tol, Cancellation& cancellation)
      : near_(near),
        tol_(tol),
        cancellation_(cancellation),
        response_(near),
        both_(response_.both),
        entries_(both_.entries),
        first_z_(response_.columns_of(0)),
        solver_(entries_, std::clamp<Index>(tuning::most_system_entries / 2 / entries_, 60,
                                            2 * tuning::most_products)),
        axes_(entries_, T{}),
        slack_(entries_, T{}),
        values_(both_.dimension, 1) {
    // For a μ above the moments, the path passes near S = Z = μ I.
    both_.add_identity(axes_.data(), 1);
    response_.move_to(axes_.data(), values_.data(), 1);
    const double mu = root(squared_norm(response_.moments.data(), entries_));
    values_.fill(mu);
    both_.add_identity(slack_.data(), mu);
    respond();
  }

  bool is_settled() const override { return true; }

  bool propose(double* next) override {
    if (++steps_ > tuning::most_smooth_newton_steps || !advance()) return false;
    respond();
    if (!reply()) return false;
    respond();

    const Buffer<T> x(near_.length, T{}), w(near_.length, T{}), k(first_z_.entry);
    response_.turn(x.data(), response_.x.data(), axes_.data(), true);
    near_.offer(x.data(), &axes_[first_z_.entry], &values_[first_z_.row]);
    // K = U √s, and W = K† X Z⁻¹.
    response_.for_entries(values_.data(), [&](Index e, double s, double z) {
      x[e] = (root(s) / z) * response_.x[e];
    });
    for (Index term = 0; term < near_.input.terms; ++term)
      multiply(near_.of(w.data(), term), near_.of(x.data(), term),
               adjoint(response_.columns_of(term).of(axes_.data())));
    for (const Block& block : both_.blocks)
      for (Index e = 0; block.entry < first_z_.entry && e < block.size * block.size; ++e)
        k[block.entry + e] = root(values_[block.row + e % block.size]) * axes_[block.entry + e];
    pack(next, near_, k.data(), w.data());
    return std::isfinite(response_.value);
  }

 private:
  struct Direction {
    Buffer<T> primal, dual;  // Δ and δP
    double reach = 0;        // The length at which either leaves its cone, or Δ grows too large.
  };

  void respond() { response_.move_to(axes_.data(), values_.data(), mean_slack()); }

  double mean_slack() const {
    double trace = 0;
    for_diagonal([&](Index e, Index) { trace += real(slack_[e]); });
    return trace / double(both_.dimension);
  }

  template <class Work>
  void for_diagonal(Work work) const {
    for (const Block& block : both_.blocks)
      for (Index i = 0; i < block.size; ++i)
        work(block.entry + i * (block.size + 1), block.row + i);
  }

  // The Hermitian part of a b.
  Buffer<T> product(const Buffer<T>& a, const Buffer<T>& b) const {
    Buffer<T> result(entries_);
    both_.multiply_blocks(result.data(), a.data(), b.data());
    both_.symmetrise(result.data());
    return result;
  }

  bool make_roots(T* matrix) const {
    const Buffer<double> floors(both_.dimension, 0);
    return std::ranges::all_of(both_.blocks, [&](const Block& block) {
      const bool is_definite = cholesky(block.of(matrix), floors.data());
      clear_upper_triangle(block.of(matrix));
      return is_definite;
    });
  }

  // Mehrotra's predictor and corrector, for (I + Δ)(P + δP) = μ I.
  bool advance() {
    const double order = double(both_.dimension);
    const Buffer<T> gradient(entries_), whitening(entries_), target(entries_, T{});
    std::ranges::copy(response_.moments, gradient.data());
    const double mu = mean_slack();
    for_diagonal([&](Index e, Index n) { gradient[e] = gradient[e] - T{values_[n]}; });
    std::ranges::copy(slack_, whitening.data());
    if (!make_roots(whitening.data())) return false;
    for (const Block& block : both_.blocks) {
      invert(block.of(whitening.data()));
      copy<T>(block.of(whitening.data()), adjoint_of(block.of(whitening.data())));
    }

    const Buffer<double> scales = preconditioner();
    // With the sign of Z's equations turned, the system is symmetric.
    const auto scale_equations = [&](T* out) {
      for (Index e = 0; e < entries_; ++e)
        out[e] = (e < first_z_.entry ? scales[e] : -scales[e]) * out[e];
    };
    const auto apply = [&](T* out, T* given) {
      cancellation_.check();
      const Buffer<T> change(entries_);
      for (Index e = 0; e < entries_; ++e) change[e] = scales[e] * given[e];
      both_.multiply_blocks(out, change.data(), slack_.data());
      response_.apply(out, change.data());
      both_.symmetrise(out);
      scale_equations(out);
    };
    const auto direction = [&](double accuracy) {
      Direction step{Buffer<T>(entries_), {}};
      for (Index e = 0; e < entries_; ++e) step.primal[e] = gradient[e] + target[e];
      scale_equations(step.primal.data());
      solver_.solve(apply, step.primal.data(), accuracy);
      for (Index e = 0; e < entries_; ++e) step.primal[e] = scales[e] * step.primal[e];
      step.dual = product(step.primal, slack_);
      for (Index e = 0; e < entries_; ++e) step.dual[e] = target[e] - slack_[e] - step.dual[e];
      step.reach = reach(step, whitening);
      return step;
    };

    const Direction predictor = direction(tuning::smooth_predictor_accuracy);
    const double a = smaller(1.0, predictor.reach);
    const double predicted =
        (1 - a) * mu +
        a * a * real_dot(predictor.primal.data(), predictor.dual.data(), entries_) / order;
    // ψ is far from quadratic, so μ must not run ahead of the residual.
    double residual = 0;
    for (Index e = 0; e < entries_; ++e) residual += square(gradient[e] + slack_[e]) / order;
    const double least = larger(tol_ * response_.value / (20 * order),
                                smaller(mu, tuning::residual_share * root(residual)));
    set_scaled(target.data(), -1.0, product(predictor.primal, predictor.dual).data(), entries_);
    both_.add_identity(target.data(),
                       larger(least, mu * std::clamp(square(predicted / mu), 0.01, 1.0)));

    const Direction step = direction(tuning::smooth_corrector_accuracy);
    const double length = smaller(1.0, tuning::share_of_reach * step.reach);
    full_steps_ += length == 1;
    add_scaled(slack_.data(), length, step.dual.data(), entries_);
    set_scaled(step.primal.data(), length, step.primal.data(), entries_);
    both_.add_identity(step.primal.data(), 1);
    if (!(length > 0) || !make_roots(step.primal.data())) return false;
    for (const Block& block : both_.blocks) move(block, block.of(step.primal.data()), false);
    return true;
  }

  Buffer<double> preconditioner() {
    Buffer<double> scales(entries_);
    for (const Block& block : both_.blocks)
      for (Index i = 0; i < block.size; ++i)
        std::fill_n(block.of(scales.data()).row(i), block.size,
                    real(block.of(slack_.data())(i, i)));
    const bool swaps_sides = full_steps_ / tuning::most_full_steps % 2;
    is_z_stiff_ = response_.add_diagonal(scales.data(), swaps_sides);
    for (double& scale : scales) scale = inverse_root(scale);
    return scales;
  }

  double reach(const Direction& step, const Buffer<T>& whitening) const {
    const Buffer<T> dual(entries_);
    both_.transform(dual.data(), whitening.data(), step.dual.data());
    double worst = -std::ranges::min(both_.eigenvalues(dual.data(), false));
    const auto limit = [&](double change) {
      worst = larger(worst, larger(-change, change / tuning::most_growth));
    };
    for (const double value : both_.eigenvalues(step.primal.data(), false)) limit(value);
    // Where ψ is like a cone, this keeps a step from crossing its apex.
    limit(response_.apply(dual.data(), step.primal.data()));
    return 1 / larger(worst, tiny);
  }

  // A flat valley is curved, and Newton's steps would leave it. So the stiff side then goes to its
  // best reply, which is (S^½ (M + P) S^½)^½ for its moment M.
  bool reply() {
    const Buffer<T> sums(entries_);
    for (Index e = 0; e < entries_; ++e) sums[e] = response_.moments[e] + slack_[e];
    if (!make_roots(sums.data())) return false;
    for (const Block& block : both_.blocks)
      if ((block.row >= first_z_.row) == is_z_stiff_) move(block, block.of(sums.data()), true);
    return true;
  }

  // S ← S^½ R R† S^½, or the root of that.
  void move(const Block& block, View<T> r, bool takes_root) {
    double* values = &values_[block.row];
    const Matrix<T> left(block.size, block.size), half(block.size, block.size);
    for (Index i = 0; i < block.size; ++i)
      set_scaled(left.row(i), root(values[i]), r.row(i), block.size);
    Spectrum<double> spectrum(block.size);
    decompose_by_rows<T>(left, r, spectrum, finest_cosines(block.size, block.size));
    for (Index i = 0; i < block.size; ++i) {
      values[i] = takes_root ? spectrum.values[i] : square(spectrum.values[i]);
      spectrum.values[i] = takes_root ? inverse_root(values[i]) : 1;
    }
    scale_columns(r, r, spectrum.values.data());
    const View<T> axes = block.of(axes_.data()), slack = block.of(slack_.data());
    multiply(half, axes, left);
    copy<T>(axes, half);
    multiply(half, slack, r);
    multiply(slack, adjoint(r), half, Into::hermitian);
  }

  Neighbourhood<T>& near_;
  double tol_;
  Cancellation& cancellation_;
  Response<T> response_;
  const Layout& both_;
  Index entries_, steps_ = 0, full_steps_ = 0;
  Block first_z_;
  MinimalResidual<T> solver_;
  bool is_z_stiff_ = true;
  Buffer<T> axes_, slack_;
  Buffer<double> values_;
};

}  // namespace bures::smooth
