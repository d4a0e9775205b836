// Two decisions of an iteration: whether its point is accurate, and whether it is too slow.
#pragma once

#include "driver/anderson.hpp"

namespace bures {

// Bounds that meet certify the value. This test asks that the matrix be accurate too.
class StepTest {
 public:
  explicit StepTest(double tol) : strict_tolerance_(tuning::step_tolerance * tol) {}

  // Call it once for each step. The error along a slow direction is many times the step.
  bool passes(Index steps, double step_norm, double step_error, bool is_review,
              const Anderson& mixer) {
    if (steps > tuning::strict_steps) tolerance_ = std::min(1e3, 1.1 * tolerance_);
    if (!is_review && !(step_norm <= awaited_norm_)) return false;
    if (!(step_norm + tuning::error_safety * step_error <= tolerance_)) return false;
    // The amplification is costly and changes slowly, so its last value decides whether to look.
    const auto is_near = [&] {
      return step_norm * tuning::error_safety * amplification_ <= tolerance_;
    };
    if (!is_near() && steps % 4 != 0) return false;
    amplification_ = tuning::most_amplification;
    if (steps > 1) amplification_ = smaller(amplification_, mixer.amplification());
    return is_near();
  }

  // For a step that passed, but whose gap was `excess` times the target. The gap shrinks no faster
  // than the step's square, so another bound before then would be wasted.
  void postpone(double step_norm, double excess) { awaited_norm_ = step_norm / root(excess); }

  void make_strict() { tolerance_ = strict_tolerance_; }

 private:
  double strict_tolerance_, tolerance_ = strict_tolerance_;
  double awaited_norm_ = infinity, amplification_ = 0;
};

inline bool is_review(Index steps) {
  return steps >= tuning::first_review && steps % tuning::review_every == 0;
}

// Predicts the steps that are left from the gap's rate between reviews.
class RateTest {
 public:
  // Whether those steps, or the ones taken, exceed `cost`. It says so at most once.
  // The excess is the gap over its target.
  bool is_too_slow(Index steps, double excess, double cost) {
    if (has_failed_) return false;
    const double latest = std::log(std::exchange(last_excess_, excess) / excess);
    // The bound improves in jumps, so one review without a gain is no plateau yet.
    const double gain = larger(latest, std::exchange(last_gain_, latest < infinity ? latest : 0));
    const double needed =
        excess <= 1 ? 0 : tuning::review_every * std::log(excess) / larger(tiny, gain);
    const bool is_nearly_done = 0 < needed && 10 * needed < cost;
    const double spent = steps < tuning::overdue_steps || is_nearly_done ? steps : 4 * steps;
    // A plateau may end soon, so a costly method waits for a tenth of its cost in any case.
    return has_failed_ = 10 * steps > cost && larger(needed, spent) > cost;
  }

 private:
  double last_excess_ = infinity, last_gain_ = 0;
  bool has_failed_ = false;
};

}  // namespace bures
