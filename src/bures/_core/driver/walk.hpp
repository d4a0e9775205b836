// One problem's way to its maximum: accelerate, safeguard, certify, stop.
#pragma once

#include "driver/anderson.hpp"
#include "driver/problems.hpp"

namespace bures {

// Anderson-mixed steps, with a plain step from the best point after any that does harm.
// Where they are too slow, the problem's finisher takes over.
class Walk {
 public:
  Trial trial;

  Walk(Index problem, const Controls& controls, const Progress& progress)
      : trial(problem, progress.points.columns),
        controls_(controls),
        length_(progress.points.columns),
        record_(progress.records[problem]),
        answer_(progress.points.row(problem)),
        witness_(progress.witnesses.row(problem)),
        mixer_(length_),
        start_(length_),
        point_(length_),
        image_(length_),
        residual_(length_),
        next_(length_),
        short_step_(100 * controls.tol) {}

  bool is_open() const { return is_open_; }

  // Call it once the trial holds the starting point.
  void begin() {
    for (double* target : {start_.data(), answer_, witness_}) put(target, trial.point);
    record_ = {0, controls_.ceiling.value_or(record_.bound), 0, false, 0};
  }

  // Takes in the trial's step, and chooses the next point. Returns whether a bound is due.
  bool advance() {
    ++steps_;
    if (finisher_) {
      // Its path lies inside the cone, a little below an optimum on the boundary.
      const bool is_good = trial.attained >= (1 - controls_.tol / 10) * peak_;
      if (is_good) accept();
      is_settled_ = is_last() || (is_good && finisher_->is_settled());
      // It is blind to features in small units, so the iteration goes on from here to settle those.
      if (is_settled_ && !is_last() && trial.weights.size() && step_ > restless) {
        leave_finisher();
        short_step_ = 100 * controls_.tol;
        is_settled_ = false;
      }
      return true;
    }
    // A plain step can only seem worse, through round-off.
    retreating_ =
        steps_ > 1 && !retreating_ && !(trial.estimate >= (1 - controls_.allowance) * attained_);
    if (!retreating_) accept();
    mix();
    if (retreating_) put(next_.data(), image_);

    if (steps_ > patience) short_step_ = std::min(1e3, 1.1 * short_step_);
    const bool is_review = steps_ >= first_review && steps_ % review_every == 0;
    is_settled_ = is_last() || ((is_review || step_ <= awaited_step_) && is_near_the_end());
    return is_settled_ || is_review;
  }

  // Takes in the trial's bound. Returns whether the best point needs an exact value, to end on.
  bool certify() {
    if (trial.bound < record_.bound) {
      record_.bound = trial.bound;
      put(witness_, trial.point);
    }
    record_.converged = is_settled_ && record_.bound <= (1 + controls_.target) * attained_;
    is_open_ = !record_.converged && !is_last();
    // The gap shrinks no faster than the step's square, so a bound before then would be wasted.
    if (is_settled_ && steps_ > patience)
      awaited_step_ = step_ * root(controls_.target * attained_ / (trial.bound - attained_ + tiny));
    // After a very short step the image is the better matrix, and has the same value.
    put(answer_, record_.converged && step_ <= invisible_step ? image_ : point_);
    record_.attained = attained_;
    record_.iterations = double(steps_);
    record_.unrest = trial.weights.size() ? step_ : 0;
    if (steps_ % nudge_every == 0 && !finisher_) nudge();

    trial.exact = !is_open_ && doubt_ > invisible_doubt * attained_;
    if (trial.exact) put(trial.point.data(), point_);
    return trial.exact;
  }

  void take_exact_value() { record_.attained = trial.attained; }

  void move_on(const Problems& problems) {
    if (is_stalled(problems)) finisher_ = problems.finisher(trial.problem, controls_.tol);
    if (finisher_ && !finisher_->propose(next_.data())) leave_finisher();
    trial.exact = bool(finisher_);
    std::swap(trial.point, next_);
  }

 private:
  // Steps after which the demand for a short step fades: a flat optimum never meets it.
  static constexpr Index patience = 20;
  static constexpr Index nudge_every = 64, first_review = 32, review_every = 16, overdue = 112;
  static constexpr double most_amplification = 300, safety = 8;
  static constexpr double invisible_step = 1e-6, invisible_doubt = 1e-10, restless = 1e-4;

  void put(double* target, const Buffer<double>& source) const {
    std::copy_n(source.data(), length_, target);
  }

  bool is_last() const { return steps_ >= controls_.max_iter; }

  void leave_finisher() {
    finisher_.reset();
    put(next_.data(), image_);
    retreating_ = true;
  }

  void accept() {
    put(point_.data(), trial.point);
    std::swap(image_, trial.image);
    subtract(residual_.data(), image_.data(), point_.data(), length_);
    for (Index i = 0; i < trial.weights.size(); ++i) residual_[i] *= trial.weights[i];
    step_ = root(squared_norm(residual_.data(), length_));
    attained_ = trial.attained;
    blur_ = trial.blur;
    peak_ = larger(peak_, attained_);
    doubt_ = trial.estimate - trial.attained;
  }

  void mix() {
    const Buffer<double>& weights = trial.weights;
    if (!weights.size()) return mixer_.propose(image_.data(), residual_.data(), next_.data());
    const Buffer<double> weighted(length_);
    for (Index i = 0; i < length_; ++i) weighted[i] = weights[i] * image_[i];
    mixer_.propose(weighted.data(), residual_.data(), next_.data());
    for (Index i = 0; i < length_; ++i) next_[i] /= weights[i];
    normalise(next_.data(), length_);
  }

  // The matrix should be accurate too. A slow direction's error is many times its step.
  bool is_near_the_end() {
    if (!(step_ + safety * blur_ <= short_step_)) return false;
    // It is costly to find and changes slowly, so the last one first decides whether to look.
    const auto is_near = [&] { return step_ * safety * amplification_ <= short_step_; };
    if (!is_near() && steps_ % 4 != 0) return false;
    amplification_ =
        steps_ == 1 ? most_amplification : smaller(most_amplification, mixer_.amplification());
    return is_near();
  }

  // Whether the steps that the observed rate calls for, or those taken, cost more than finishing.
  bool is_stalled(const Problems& problems) {
    if (has_stalled_ || steps_ < first_review || steps_ % review_every != 0) return false;
    const double excess = (record_.bound - attained_) / (controls_.target * attained_);
    const double gain = std::log(std::exchange(excess_, excess) / excess);
    const double needed = excess <= 1 ? 0 : review_every * std::log(excess) / larger(tiny, gain);
    // Where the two are of one order, the finisher's few and certain steps are worth more.
    const double cost = problems.finishing_cost(), spent = steps_ < overdue ? steps_ : 4 * steps_;
    // A plateau may end soon, so a costly finisher waits for a tenth of its cost in any case.
    return has_stalled_ = 10 * steps_ > cost && larger(needed, spent) > cost;
  }

  // Moves off a saddle: a point that stands still, far from its bound. Mixing can push a needed
  // direction below round-off, and the start has all directions.
  void nudge() {
    const double gap = record_.bound - attained_;
    if (!(gap > 1e-7 * record_.bound && step_ * record_.bound < 1e-6 * gap)) return;
    put(next_.data(), image_);
    add_scaled(next_.data(), 1e-4, start_.data(), length_);
    normalise(next_.data(), length_);
    retreating_ = true;
  }

  const Controls& controls_;
  Index length_;
  Record& record_;
  double *answer_, *witness_;
  Anderson mixer_;
  std::unique_ptr<Finisher> finisher_;
  double awaited_step_ = infinity;
  double excess_ = infinity;  // The gap at the last review, over the target.
  Buffer<double> start_, point_, image_, residual_, next_;
  double short_step_, step_ = 0, attained_ = 0, peak_ = 0, doubt_ = 0, blur_ = 0,
                      amplification_ = 0;
  Index steps_ = 0;
  bool retreating_ = false, is_settled_ = false, is_open_ = true, has_stalled_ = false;
};

}  // namespace bures
