// Problems whose step is written in Python. `Problem` in _solver/driver.py says what they offer.
#pragma once

#include "driver/problems.hpp"
#include "python/arrays.hpp"

namespace bures::python {

template <class T>
class PythonProblems final : public Problems {
 public:
  PythonProblems(nb::handle problem, Index count, Index entries)
      : problem_(problem), indices_(count), rows_(count, entries), values_(count, 2) {}

  void start(Trials trials) override {
    const Entered entered;
    assign(rows(trials), nb::getattr(problem_, "start"));
    for (Index n = 0; Trial* trial : trials) put(trial->point, n++);
  }

  void step(Trials trials) override {
    const Index count = std::ssize(trials);
    for (Index n = 0; n < count; ++n) {
      indices_[n] = trials[n]->problem;
      std::ranges::copy(trials[n]->point, doubles(rows_.row(n)));
    }
    const Entered entered;
    const nb::object open = copied(View<std::int64_t>{indices_.data(), 1, count})[0];
    const nb::object result = call(nb::getattr(problem_, "step"), open, copied(rows(trials)));
    assign(rows(trials), nb::object(result[0]));
    for (Index field = 0; field < 2; ++field)
      assign(values_.part(0, field, count, 1), nb::object(result[field + 1]));
    for (Index n = 0; n < count; ++n) {
      put(trials[n]->image, n);
      trials[n]->attained = trials[n]->estimate = values_(n, 0);
      trials[n]->bound = values_(n, 1);
    }
  }

  void bound(Trials) override {}  // It came with the step.

 private:
  View<T> rows(Trials trials) const { return rows_.part(0, 0, std::ssize(trials), rows_.columns); }

  void put(const Buffer<double>& target, Index row) const {
    std::copy_n(doubles(rows_.row(row)), target.size(), target.data());
  }

  nb::handle problem_;
  Buffer<std::int64_t> indices_;
  Matrix<T> rows_;
  Matrix<double> values_;
};

}  // namespace bures::python
