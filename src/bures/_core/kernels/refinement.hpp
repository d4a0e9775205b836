// Steps by products alone, after a decomposition of a square, well-conditioned L† A.
//
// With V and s frozen, a rotation exp(Ω) of B makes M = V† L† B Hermitian again, where
// Ω = (M† − M) / (s_i + s_j). Writing M = Z + K with K skew, the dual matrix B Z⁻¹ B† equals
// L^−† V (Z + K† Z⁻¹ K) V† L⁻¹. The first term comes with the plain step, and the second is small
// enough to bound by a multiple of the identity.
#pragma once

#include <optional>

#include "kernels/kernel.hpp"

namespace bures {

template <class T>
class Refinement {
 public:
  // `error` bounds the decomposition's round-off in Σ s. Truncated exponentials stretch Σ s too,
  // and may do so by `budget` in all.
  Refinement(double error, double budget) : error_(error), budget_(budget) {}

  // Whether a step is worth trying, after this move.
  bool is_near(double move) {
    drift_ += move;
    return drift_ < most_drift && ++steps_ <= lifetime;
  }

  // Rotates B, given the product L† B, or gives up. The singular values are ascending.
  std::optional<Certificate<double>> step(Matrix<T>& rotated, View<T> product, View<T> left,
                                          const Buffer<double>& singular, double weight) {
    const Index size = singular.size();
    const Matrix<T> angle(size, size);
    multiply(angle, adjoint(left), product);
    const double distortion = make_angle(angle, singular);
    if (!(distortion < most_distortion)) return {};
    const double largest = (1 + distortion) * singular[size - 1];
    const double turn = root(squared_norm(angle.data, angle.size()));
    if (!exponentiate(angle, largest)) return {};
    rotate<T>(rotated, angle);

    // The rotation cancels K but for (M − s) Ω and M Ω², and moves Z by at most ‖M Ω‖.
    const double skew = largest * turn * (distortion + turn);
    const double least = (1 - distortion) * singular[0] - largest * turn * (1 + turn);
    const double inverse = 1 / larger(least, 1 / useless), error = stretch_ + error_;
    return Certificate<double>{.nuclear = -error,
                               .doubt = error + largest * square(distortion * turn),
                               .trace = error_,
                               .curvature = weight * inverse,
                               .slip = root(weight) * (skew + error_) * inverse,
                               .excess = square(skew) * inverse + 2 * error_ + tiny};
  }

 private:
  static constexpr double most_drift = 0.06;
  static constexpr double most_distortion = 0.5;  // It also keeps Z definite.
  static constexpr Index lifetime = 20;           // In case the frame's round-off holds us up.

  // Overwrites M with Ω, and returns the distortion ‖s^−½ M s^−½ − I‖_F.
  static double make_angle(View<T> m, const Buffer<double>& singular) {
    const Buffer<double> inverses(m.rows);
    double sum = 0;
    for (Index i = 0; i < m.rows; ++i) {
      inverses[i] = 1 / singular[i];
      m(i, i) = m(i, i) - T{singular[i]};
      sum -= square(inverses[i] * m(i, i));  // The loop below counts the diagonal twice.
    }
    in_lower_triangle(m.rows, [&](Index i, Index j) {
      const T lower = m(i, j), upper = conj(m(j, i));
      sum += (square(lower) + square(upper)) * (inverses[i] * inverses[j]);
      const T entry = (1 / (singular[i] + singular[j])) * (upper - lower);
      m(j, i) = -1.0 * conj(entry);
      m(i, j) = entry;
    });
    return root(std::abs(sum));
  }

  // Overwrites Ω with the cheapest polynomial Q ≈ exp(Ω) whose stretch is affordable.
  // The three have Q† Q − I = −Ω², Ω⁴/4 and −Ω⁶/64.
  bool exponentiate(View<T> angle, double largest) {
    const Index size = angle.rows, length = angle.size();
    const auto afford = [&](View<T> power, double coefficient) {
      const double stretch = square(coefficient) / 2 * largest * squared_norm(power.data, length);
      if (!(stretch <= budget_ - stretch_ / 2)) return false;
      stretch_ += stretch;
      return true;
    };
    if (!afford(angle, 1)) {
      const Matrix<T> second(size, size);
      multiply(second, angle, angle, Into::hermitian);
      if (!afford(second, 0.5)) {
        const Matrix<T> third(size, size);
        multiply(third, second, angle);
        if (!afford(third, 0.125)) return false;
        add_scaled(angle.data, 0.125, third.data, length);
      }
      add_scaled(angle.data, 0.5, second.data, length);
    }
    for (Index i = 0; i < size; ++i) angle(i, i) = angle(i, i) + T{1};
    return true;
  }

  double error_, budget_, stretch_ = 0, drift_ = 0;
  Index steps_ = 0;
};

}  // namespace bures
