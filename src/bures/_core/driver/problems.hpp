// What the driver asks of a problem, and what it reports.
#pragma once

#include <optional>
#include <span>

#include "algebra/matrix.hpp"

namespace bures {

// A point at which one problem is evaluated, with room for the results.
struct Trial {
  Index problem;
  Buffer<double> point;
  // By how much more each coordinate counts, for being in small units. None if all count alike.
  Buffer<double> weights;
  double trace = 0;                // By which the problem was divided.
  bool is_weakly_coupled = false;  // Whether the maximum barely determines some coordinates.
  bool exact = false;              // Whether `attained` must be tight.

  Buffer<double> image;   // The plain step, of norm one. It is never worse than the point.
  double attained = 0;    // At most the objective at the point.
  double estimate = 0;    // `attained` plus its likely error. Points are compared by it.
  double step_error = 0;  // About how far the image is from the exact one.
  double bound = 0;       // An upper bound on the maximum.

  Trial(Index index, Index length) : problem(index), point(length), image(length) {}
};

using Trials = std::span<Trial* const>;

// A method whose steps cost more than the iteration's, but are few. It follows a path of its own.
class Finisher {
 public:
  virtual ~Finisher() = default;
  virtual bool propose(double* next) = 0;  // Its next point, unless it has given up.
  virtual bool is_settled() const = 0;
};

// Problems that step together. Each maximises a non-negative objective over vectors of norm one.
class Problems {
 public:
  virtual ~Problems() = default;
  virtual void start(Trials) = 0;  // Sets each point, and what else never changes.
  virtual void step(Trials) = 0;   // Sets `image`, `attained`, `estimate` and `step_error`.
  virtual void bound(Trials) = 0;  // Sets `bound`, for some of the last step's trials.

  virtual double finishing_cost() const { return infinity; }  // In steps of the iteration.
  virtual std::unique_ptr<Finisher> finisher(Index /* problem */, double /* tol */) const {
    return {};
  }
};

struct Settings {
  double tol;
  double target;     // The relative gap to stop at.
  double allowance;  // The relative round-off in the objective.
  // A bound that is known beforehand. Without it, each record starts with its own.
  std::optional<double> ceiling;
  Index max_iter;
};

// The best that is known of a problem. `RECORD` in _solver/progress.py has the same fields.
struct Record {
  double attained = 0, bound = infinity, iterations = 0, converged = 0;
  double scaled_step_norm = 0;  // With each feature at its own scale; zero if they share one.
  double trace = 0, is_weakly_coupled = 0;  // As in `Trial`.
};

struct Progress {
  Record* records;
  View<double> points, witnesses;  // A row for each problem. The witness gave the bound.
};

}  // namespace bures
