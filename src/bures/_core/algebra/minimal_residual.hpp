// The method of minimal residuals, for a symmetric system that need not be definite.
#pragma once

#include <vector>

#include "algebra/matrix.hpp"

namespace bures {

// By symmetry, a new direction needs to be made orthogonal only to the last two, as in MINRES. On
// a nearly singular system round-off defeats that. Once it has, all directions are used, as in
// GMRES. Gain over that alone: 3 to 7 times, for the smooth entropy of a nearly uniform key.
template <class T>
class MinimalResidual {
 public:
  MinimalResidual(Index size, Index most_directions)
      : size_(size), most_directions_(std::min(most_directions, 2 * size)) {}

  // Overwrites b with x, once the residual has fallen by `reduction` or the directions run out.
  // apply(out, x) sets the system's product with x.
  template <class Apply>
  void solve(const Apply& apply, T* x, double reduction) {
    const Buffer<T> given(size_), residual(size_);
    std::copy_n(x, size_, given.data());
    const double enough = reduction * root(squared_norm(x, size_));
    if (is_short_) {
      iterate(apply, x, enough);
      apply(residual.data(), x);
      add_scaled(residual.data(), -1.0, given.data(), size_);
      is_short_ = root(squared_norm(residual.data(), size_)) <= 2 * enough;
      if (is_short_) return;
      std::ranges::copy(given, x);
    }
    iterate(apply, x, enough);
  }

 private:
  // A direction, with its part in the QR decomposition of the projected system.
  struct Column {
    Buffer<T> direction;
    Buffer<double> r;
    double cosine, sine, right_side;
  };

  template <class Apply>
  void iterate(const Apply& apply, T* x, double enough) const {
    std::vector<Column> columns;
    double norm = root(squared_norm(x, size_)), left = norm;
    for (Index n = 0; std::abs(left) > enough && n < most_directions_; ++n) {
      Buffer<T> direction(size_);
      set_scaled(direction.data(), 1 / norm, x, size_);
      apply(x, direction.data());
      columns.push_back({std::move(direction), Buffer<double>(n + 1, 0), 1, 0, 0});
      Column& last = columns.back();
      const Buffer<double>& r = last.r;
      for (Index i = is_short_ && n ? n - 1 : 0; i <= n; ++i) {
        r[i] = real_dot(columns[i].direction.data(), x, size_);
        add_scaled(x, -r[i], columns[i].direction.data(), size_);
      }
      norm = root(squared_norm(x, size_));
      for (Index i = 0; i < n; ++i) {
        const double upper = columns[i].cosine * r[i] + columns[i].sine * r[i + 1];
        r[i + 1] = columns[i].cosine * r[i + 1] - columns[i].sine * r[i];
        r[i] = upper;
      }
      const double pivot = std::hypot(r[n], norm);
      last.cosine = std::exchange(r[n], pivot) / pivot;
      last.sine = norm / pivot;
      last.right_side = last.cosine * left;
      left *= -last.sine;
    }
    std::fill_n(x, size_, T{});
    for (Index n = std::ssize(columns); n-- > 0;) {
      const double weight = columns[n].right_side / columns[n].r[n];
      add_scaled(x, weight, columns[n].direction.data(), size_);
      for (Index i = 0; i < n; ++i) columns[i].right_side -= weight * columns[n].r[i];
    }
  }

  Index size_, most_directions_;
  bool is_short_ = true;
};

}  // namespace bures
