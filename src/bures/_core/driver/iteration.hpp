// The iteration of one problem: accelerate, safeguard, certify, stop.
#pragma once

#include "driver/problems.hpp"
#include "driver/stopping.hpp"

namespace bures {

// Anderson-mixed steps, with a plain step from the best point after any that does harm.
// Where they are too slow, the problem's finisher takes over.
class Iteration {
 public:
  Trial trial;

  Iteration(Index problem, const Settings& settings, const Progress& progress)
      : trial(problem, progress.points.columns),
        settings_(settings),
        length_(progress.points.columns),
        record_(progress.records[problem]),
        answer_(progress.points.row(problem)),
        witness_(progress.witnesses.row(problem)),
        mixer_(length_),
        step_test_(settings.tol),
        next_(length_),
        best_{Buffer<double>(length_), Buffer<double>(length_), Buffer<double>(length_)} {}

  bool is_open() const { return !record_.converged && record_.iterations < settings_.max_iter; }

  // Call it once the trial holds the starting point.
  void begin() {
    for (double* target : {answer_, witness_}) put(target, trial.point);
    record_ = {.bound = settings_.ceiling.value_or(record_.bound),
               .trace = trial.trace,
               .is_weakly_coupled = double(trial.is_weakly_coupled)};
  }

  // Takes in the trial's step, and chooses the next point. Returns whether a bound is due.
  bool advance() {
    ++steps_;
    if (finisher_) return take_finishers_step(), true;
    // A plain step can only seem worse, through round-off.
    is_next_plain_ = steps_ > 1 && !is_next_plain_ &&
                     !(trial.estimate >= (1 - settings_.allowance) * best_.attained);
    if (!is_next_plain_) accept();
    mix();
    if (is_next_plain_) put(next_.data(), best_.image);
    may_stop_ = is_last() || step_test_.passes(steps_, best_.step_norm, best_.step_error,
                                               is_review(steps_), mixer_);
    return may_stop_ || is_review(steps_);
  }

  // Takes in the trial's bound. Returns whether the best point needs an exact value, to end on.
  bool certify() {
    if (trial.bound < record_.bound) {
      record_.bound = trial.bound;
      put(witness_, trial.point);
    }
    record_.converged = may_stop_ && record_.bound <= (1 + settings_.target) * best_.attained;
    record_.attained = best_.attained;
    record_.iterations = double(steps_);
    record_.scaled_step_norm = trial.weights.size() ? best_.step_norm : 0;
    if (may_stop_ && steps_ > tuning::strict_steps)
      step_test_.postpone(best_.step_norm, excess(trial.bound + tiny));
    // After a very short step the image is the better matrix, and has the same value.
    const bool is_short = record_.converged && best_.step_norm <= tuning::negligible_step;
    put(answer_, is_short ? best_.image : best_.point);
    trial.exact = !is_open() && best_.value_error > tuning::negligible_value_error * best_.attained;
    if (trial.exact) put(trial.point.data(), best_.point);
    return trial.exact;
  }

  void take_exact_value() { record_.attained = trial.attained; }

  // Puts the next point into the trial.
  void move_on(const Problems& problems) {
    if (is_review(steps_) &&
        rate_test_.is_too_slow(steps_, excess(record_.bound), problems.finishing_cost()))
      finisher_ = problems.finisher(trial.problem, settings_.tol);
    has_had_finisher_ |= bool(finisher_);
    if (finisher_ && !finisher_->propose(next_.data())) leave_finisher();
    // An inexact value could let a harmful proposal through, and undo the finisher's work.
    trial.exact = has_had_finisher_;
    std::swap(trial.point, next_);
  }

 private:
  // The last trial that was accepted. The residual is the weighted difference of image and point.
  struct Best {
    Buffer<double> point, image, residual;
    double step_norm = 0, step_error = 0, attained = 0, value_error = 0;
  };

  void put(double* target, const Buffer<double>& source) const {
    std::copy_n(source.data(), length_, target);
  }

  bool is_last() const { return steps_ >= settings_.max_iter; }

  // The gap to this bound, over the gap to stop at.
  double excess(double bound) const {
    return (bound - best_.attained) / (settings_.target * best_.attained);
  }

  void take_finishers_step() {
    // The finisher's path lies inside the cone, a little below an optimum on the boundary.
    const bool is_good = trial.attained >= (1 - settings_.tol / 10) * highest_;
    if (is_good) accept();
    may_stop_ = is_last() || (is_good && finisher_->is_settled());
    if (may_stop_ && !is_last() && trial.weights.size() &&
        best_.step_norm > tuning::scaled_step_tolerance) {
      leave_finisher();
      step_test_.make_strict();
      may_stop_ = false;
    }
  }

  void leave_finisher() {
    finisher_.reset();
    put(next_.data(), best_.image);
    is_next_plain_ = true;
  }

  void accept() {
    put(best_.point.data(), trial.point);
    std::swap(best_.image, trial.image);
    subtract(best_.residual.data(), best_.image.data(), best_.point.data(), length_);
    for (Index i = 0; i < trial.weights.size(); ++i) best_.residual[i] *= trial.weights[i];
    best_.step_norm = root(squared_norm(best_.residual.data(), length_));
    best_.step_error = trial.step_error;
    best_.attained = trial.attained;
    best_.value_error = trial.estimate - trial.attained;
    highest_ = larger(highest_, trial.attained);
  }

  void mix() {
    const Buffer<double>& weights = trial.weights;
    if (!weights.size())
      return mixer_.propose(best_.image.data(), best_.residual.data(), next_.data());
    const Buffer<double> weighted(length_);
    for (Index i = 0; i < length_; ++i) weighted[i] = weights[i] * best_.image[i];
    mixer_.propose(weighted.data(), best_.residual.data(), next_.data());
    for (Index i = 0; i < length_; ++i) next_[i] /= weights[i];
    normalise(next_.data(), length_);
  }

  const Settings& settings_;
  Index length_, steps_ = 0;
  Record& record_;
  double *answer_, *witness_;
  Anderson mixer_;
  StepTest step_test_;
  RateTest rate_test_;
  std::unique_ptr<Finisher> finisher_;
  Buffer<double> next_;
  Best best_;
  double highest_ = 0;  // Of the values attained.
  bool is_next_plain_ = false, may_stop_ = false, has_had_finisher_ = false;
};

}  // namespace bures
