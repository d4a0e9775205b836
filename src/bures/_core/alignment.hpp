// The problem under every fidelity maximisation: max (Σ_j ‖L† A_j‖₁)² over reduced L, ‖L‖ = 1.
#pragma once

#include "algebra/elimination.hpp"
#include "kernels/sharded.hpp"
#include "newton/newton.hpp"

namespace bures {

// Alternately rotates each factor towards L, and averages the rotated factors.
template <class T>
class Alignment final : public Problems {
 public:
  // With `first_order`, the bound is always the one that the witness's own decomposition gives.
  Alignment(const Input<T>& input, const Plan& plan, Span problems, Team team, bool first_order)
      : input_(input),
        layout_(input.layout),
        first_(problems.first),
        first_order_(first_order),
        watch_(team.watch),
        kernel_(input, plan, problems, team) {
    states_.reserve(problems.size());
    for (Index problem = problems.first; problem < problems.last; ++problem) {
      states_.emplace_back(layout_.entries);
      input.traces[problem] = weighted_trace(problem, {0, input.terms});
    }
  }

  void start(Trials trials) override {
    run(Pass::average, trials);
    for (Trial* trial : trials) {
      const Buffer<T>& average = state(trial).other.blocks;
      make_starting_point(layout_, average.data(), input_.terms * input_.factors.columns == 1);
      std::ranges::copy(average, numbers(trial->point));
    }
  }

  void step(Trials trials) override {
    run(Pass::step, trials);
    const Index entries = layout_.entries;
    for (Trial* trial : trials) {
      Sums<T>& sums = state(trial).step;
      T *point = numbers(trial->point), *image = numbers(trial->image);
      const double refined = real_dot(point, sums.refined.data(), entries);
      sums.certificate += {.nuclear = refined, .trace = refined};
      trial->attained = square(sums.certificate.nuclear);
      trial->estimate = square(sums.certificate.nuclear + sums.certificate.doubt);
      trial->blur = root(sums.certificate.blur / (trial->estimate + tiny));

      add_scaled(sums.blocks.data(), 1.0, sums.refined.data(), entries);
      std::ranges::copy(sums.blocks, image);
      // A hint of the point lets a zero matrix, for which every state is best, stay put.
      add_scaled(image, 1e-60, point, entries);
      normalise(image, entries);
    }
  }

  void bound(Trials trials) override {
    run(Pass::dual, trials);
    for (Trial* trial : trials) trial->bound = better_bound(state(trial), numbers(trial->point));
  }

  double finishing_cost() const override { return NewtonCost(input_).in_steps(); }

  std::unique_ptr<Finisher> finisher(Index problem, double tol) const override {
    return std::make_unique<Newton<T>>(input_, problem, tol, watch_);
  }

 private:
  struct State {
    Sums<T> step, other;  // Of the last step, and of the other passes.
    Buffer<T> previous;

    explicit State(Index entries) : step(entries), other(entries), previous(entries, T{}) {}
  };

  static T* numbers(const Buffer<double>& point) { return reinterpret_cast<T*>(point.data()); }

  State& state(const Trial* trial) { return states_[trial->problem - first_]; }

  // Summed by halves, for the sake of round-off.
  double weighted_trace(Index problem, Span terms) const {
    const Index middle = (terms.first + terms.last) / 2;
    if (terms.size() > 32)
      return weighted_trace(problem, {terms.first, middle}) +
             weighted_trace(problem, {middle, terms.last});
    double sum = 0;
    for (Index term = terms.first; term < terms.last; ++term) {
      const View<T> factor = input_.factor(problem, term);
      sum += input_.weights(problem, term) * squared_norm(factor.data, factor.size());
    }
    return sum;
  }

  void run(Pass pass, Trials trials) {
    requests_.clear();
    for (Trial* trial : trials) {
      State& own = state(trial);
      T* point = numbers(trial->point);
      double move = 0;
      if (pass == Pass::step) {
        add_scaled(own.previous.data(), -1.0, point, layout_.entries);
        move = root(squared_norm(own.previous.data(), layout_.entries));
        std::copy_n(point, layout_.entries, own.previous.data());
      }
      Sums<T>* sums = pass == Pass::step ? &own.step : &own.other;
      sums->clear();
      requests_.push_back({trial->problem, point, move, trial->exact || first_order_, sums});
    }
    kernel_.add(pass, requests_);
  }

  // Adds the Hermitian part of (refined + excess L^−†) L⁻¹, with the excess once for each copy.
  void add_refined_dual(T* dual, const Sums<T>& step, T* point) const {
    const Buffer<T> inverse(layout_.entries), padded(layout_.entries), product(layout_.entries);
    std::copy_n(point, layout_.entries, inverse.data());
    for (const Block& block : layout_.blocks) {
      const View<T> own = block.of(inverse.data()), refined = block.of(step.refined.data());
      const double excess = block.copies * step.certificate.excess;
      invert(own);
      for (Index i = 0; i < block.size; ++i)
        for (Index j = 0; j < block.size; ++j)
          block.of(padded.data())(i, j) = refined(i, j) + excess * conj(own(j, i));
    }
    layout_.multiply_blocks(product.data(), padded.data(), inverse.data());
    add_scaled(dual, 1.0, product.data(), layout_.entries);
  }

  // The better of two dual bounds, which docs/method.md derives.
  double better_bound(const State& own, T* point) const {
    const Certificate<double>& known = own.step.certificate;
    const Index entries = layout_.entries;
    T* dual = own.other.blocks.data();
    if (known.excess > 0) add_refined_dual(dual, own.step, point);
    layout_.symmetrise(dual);

    double second_order = infinity;
    if (!first_order_ && input_.factors.rows == input_.factors.columns) {
      const Buffer<T> mismatch(entries);
      layout_.multiply_blocks(mismatch.data(), dual, point);
      set_scaled(mismatch.data(), 1 / known.trace, mismatch.data(), entries);
      add_scaled(mismatch.data(), -1.0, point, entries);
      const double size = root(layout_.most_copies * squared_norm(mismatch.data(), entries) + tiny);
      const double growth = real_dot(mismatch.data(), own.step.blocks.data(), entries) +
                            size * (known.slip + size * known.curvature / 4);
      second_order = known.trace * (known.trace + growth);
      if (second_order <= (1 + 2 * input_.shift) * square(known.nuclear)) return second_order;
    }
    return smaller(known.trace * layout_.largest_eigenvalue(dual), second_order);
  }

  const Input<T>& input_;
  const Layout& layout_;
  Index first_;
  bool first_order_;
  Watch& watch_;
  ShardedKernel<T> kernel_;
  std::vector<State> states_;
  std::vector<Request<T>> requests_;
};

}  // namespace bures
