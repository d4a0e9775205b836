// The least sandwiched Rényi divergence from an invariant state, as a saddle point.
//
// With ρ = A A† and t = (1 − α) / α, let f(σ, τ) = Tr σ^t A τ^−t A†, for an invariant state σ and a
// state τ on the purifying system. Then min D_α = −log f / t at the saddle point. The player whose
// exponent is positive (σ for α < 1, τ for α > 1) leads: it maximises, by a monotone iteration, and
// the other's reply gives the opposite bound.
#pragma once

#include "driver/problems.hpp"
#include "renyi/power_means.hpp"
#include "renyi/side.hpp"

namespace bures {

template <class T>
struct Game {
  const Layout &leader, &follower;
  Stack<T> factors;  // Of norm one. Their rows are the leader's, and their columns the follower's.
  double power;      // |t|
  double shift;      // As in the kernels, it keeps round-off out of an inverse.
  View<T> starts;    // A row for each problem, or none.
  View<T> replies;   // Gets the follower's reduced factors that gave the best bounds.
};

template <class T>
class Saddle final : public Problems {
 public:
  Saddle(const Game<T>& game, Index problem)
      : game_(game),
        problem_(problem),
        factor_(game.factors[problem]),
        adjoint_(adjoint_of(factor_)),
        leader_(game.leader, game.shift),
        follower_(game.follower, game.shift),
        gradient_(game.leader.entries),
        their_weights_(follower_.spectrum.size()) {}

  // By default, the optimum at α = 1.
  void start(Trials trials) override {
    T* point = numbers(trials[0]->point);
    if (game_.starts.data) {
      std::copy_n(game_.starts.row(problem_), game_.leader.entries, point);
    } else {
      trials[0]->point.fill(0);
      game_.leader.contract(point, factor_, factor_);
      make_starting_point(game_.leader, point, false);
    }
  }

  void step(Trials trials) override {
    Trial& trial = *trials[0];
    const Layout& layout = game_.leader;
    const double power = game_.power;
    const Buffer<T> gauge(layout.entries), pushed(layout.entries), turn(layout.entries),
        work(layout.entries);
    leader_.decompose([&](const Block& b) { return b.of(numbers(trial.point)); }, gauge.data());
    const Buffer<double> half_powers = leader_.powers(power / 2), weights(half_powers.size());
    const Matrix<T> sandwich = leader_.sandwich(factor_, half_powers, weights);
    follower_.decompose([&](const Block& block) { return block.fold<T>(sandwich); });
    trial.attained = trial.estimate =
        std::exp(log_power_mean(leader_.spectrum, weights, power) +
                 renyi_entropy(follower_.spectrum, follower_.copies, -power / (1 + power)));
    reply();

    // Hölder's inequality gives the next point. It is turned as the last was, for the mixer's sake.
    leader_.scale(work.data(), half_powers);
    layout.multiply_blocks(pushed.data(), gradient_.data(), work.data());
    leader_.decompose([&](const Block& block) { return block.of(pushed.data()); }, turn.data());
    const Buffer<double> roots(weights.size());
    for (Index n = 0; n < roots.size(); ++n)
      roots[n] = std::pow(leader_.spectrum[n] * leader_.copies[n], 0.5 / (2 - power)) *
                 root(leader_.copies[n]);
    leader_.scale(work.data(), roots);
    layout.multiply_blocks(pushed.data(), work.data(), turn.data(), Adjoint::second);
    layout.multiply_blocks(numbers(trial.image), pushed.data(), gauge.data(), Adjoint::second);
    normalise(trial.image.data(), trial.image.size());
  }

  void bound(Trials trials) override {
    const double power = game_.power;
    const Buffer<double> all = game_.leader.eigenvalues(gradient_.data(), false);
    leader_.for_rows(
        [&](const Block& block, Index i, Index n) { leader_.spectrum[n] = all[block.row + i]; });
    const double order = power < 1 ? power / (1 - power) : infinity;
    trials[0]->bound = std::exp(-log_power_mean(follower_.spectrum, their_weights_, -power) -
                                renyi_entropy(leader_.spectrum, leader_.copies, order));
    if (!(trials[0]->bound < best_bound_)) return;
    best_bound_ = trials[0]->bound;
    const Buffer<double> roots(their_weights_.size());
    for (Index n = 0; n < roots.size(); ++n)
      roots[n] = root(follower_.spectrum[n] * follower_.copies[n]);
    follower_.scale(game_.replies.row(problem_), roots);
  }

 private:
  static T* numbers(const Buffer<double>& point) { return reinterpret_cast<T*>(point.data()); }

  // Makes the follower's best state of the sandwich's, and finds the leader's gradient there.
  void reply() {
    const Buffer<double>&theirs = follower_.spectrum, &copies = follower_.copies;
    double sum = 0, trace = 0;
    for (Index n = 0; n < theirs.size(); ++n) sum += theirs[n] = root(theirs[n] * copies[n]);
    const double lift = game_.shift * sum / double(theirs.size()) + tiny;
    for (Index n = 0; n < theirs.size(); ++n) {
      theirs[n] = std::pow(square(theirs[n] + lift) / copies[n], 1 / (1 + game_.power));
      trace += theirs[n] * copies[n];
    }
    for (double& value : theirs) value /= trace;

    const Matrix<T> whitened =
        follower_.sandwich(adjoint_, follower_.powers(-game_.power / 2), their_weights_);
    gradient_.fill(T{});
    game_.leader.template contract<T>(gradient_.data(), whitened, whitened);
    for (const Block& block : game_.leader.blocks) {
      T* own = &gradient_[block.entry];
      set_scaled(own, 1.0 / double(block.copies), own, block.size * block.size);
    }
  }

  const Game<T>& game_;
  Index problem_;
  View<T> factor_;
  Matrix<T> adjoint_;
  Side<T> leader_, follower_;
  Buffer<T> gradient_;
  Buffer<double> their_weights_;
  double best_bound_ = infinity;
};

}  // namespace bures
