// The optimum is also the saddle value of ψ + Tr Z − Tr S, maximised over S and minimised over Z,
// where ψ is the least Tr X† (I ⊗ S) X Z⁻¹ over the nearby X. In the eigenvectors of S and Z, that
// X is a multiple of A_ij (1 − u_ij), with u = t s_i / (t s_i + z_j) for one number t. The barrier
// −μ log(1 − ‖X‖²) keeps t finite, and ψ smooth, where the best X leaves the sphere.
#pragma once

#include "smooth/neighbourhood.hpp"

namespace bures::smooth {

// That X, and the derivatives of ψ along S^½ (I + Δ) S^½ and Z^½ (I + Γ) Z^½. A reduced matrix here
// has the blocks of S, and then one of Z for each term.
template <class T>
class Response {
 public:
  Layout both;
  Buffer<T> x, scaled;  // X, and X̃ = S^½ X Z^−½.
  Buffer<T> moments;    // E(X̃ X̃†) and X̃† X̃: the gradient, but for the sign of the second.
  double value = 0;     // ψ

  explicit Response(const Neighbourhood<T>& near)
      : x(near.length, T{}),
        scaled(near.length, T{}),
        near_(near),
        length_(near.length),
        turned_(length_, T{}),
        ratios_(length_, 1),
        shares_(length_),
        deviations_(length_),
        normals_(2, length_) {
    for (const Block& block : near.input.layout.blocks) both.append(block.size, 1);
    for (Index term = 0; term < near.input.terms; ++term)
      both.append(near.input.shape(term).rank, 1);
    moments = Buffer<T>(both.entries);
  }

  const Block& columns_of(Index term) const {
    return both.blocks[near_.input.layout.blocks.size() + term];
  }

  // out = U† X V, or back again, for the eigenvectors U of S and V of Z.
  void turn(T* out, T* array, T* axes, bool is_back) const {
    const Buffer<T> half(length_, T{});
    near_.apply(half.data(), axes, array, !is_back);
    for (Index term = 0; term < near_.input.terms; ++term)
      multiply(near_.of(out, term), near_.of(half.data(), term),
               {columns_of(term).of(axes), is_back});
  }

  // Calls work(e, s_i, z_j) for each entry of X.
  template <class Work>
  void for_entries(const double* values, Work work) const {
    for (Index term = 0; term < near_.input.terms; ++term) {
      Index e = near_.of(x.data(), term).data - x.data();
      const Block& columns = columns_of(term);
      for (const Block& block : near_.rows_of(term).blocks)
        for (Index row = 0; row < block.size * block.copies; ++row)
          for (Index j = 0; j < columns.size; ++j)
            work(e++, values[both.blocks[block.index].row + row / block.copies],
                 values[columns.row + j]);
    }
  }

  void move_to(T* axes, const double* values, double mu) {
    mu_ = mu;
    turn(turned_.data(), near_.centre.data(), axes, false);
    for_entries(values, [&](Index e, double s, double z) { ratios_[e] = s / z; });
    find_multiplier();
    value = 0;
    for (Index e = 0; e < length_; ++e) {
      x[e] = (near_.overlap / kept_ / (1 + multiplier_ * ratios_[e])) * turned_[e];
      scaled[e] = root(ratios_[e]) * x[e];
      value += square(scaled[e]);
      // X cannot move along A, and the barrier resists a change of its norm.
      normals_(0, e) = root(shares_[e] / ratios_[e]) * turned_[e];
      normals_(1, e) = (near_.overlap / kept_ * deviations_[e]) * normals_(0, e);
    }
    T *fixed = normals_.row(0), *resisted = normals_.row(1);
    set_scaled(fixed, inverse_root(squared_norm(fixed, length_)), fixed, length_);
    for (int pass = 0; pass < 2; ++pass) remove_normal(resisted, 0);
    resistance_ = inverse_root(squared_norm(resisted, length_) + mu * square(multiplier_) / 2);
    set_scaled(resisted, resistance_, resisted, length_);
    moments.fill(T{});
    add_moments(moments.data(), scaled.data(), scaled.data());
    both.symmetrise(moments.data());
  }

  // Adds the Hessian's product, with its sign turned for S. Its Hermitian part is what counts.
  // Returns the relative change of 1 / t.
  double apply(T* out, T* change) const {
    const Buffer<T> left(length_, T{}), right(length_, T{}), yield(length_);
    near_.apply(left.data(), change, scaled.data());
    for (Index term = 0; term < near_.input.terms; ++term)
      multiply(near_.of(right.data(), term), near_.of(scaled.data(), term),
               columns_of(term).of(change));
    for (Index e = 0; e < length_; ++e) yield[e] = root(shares_[e]) * (left[e] - right[e]);
    remove_normal(yield.data(), 0);
    const double pressure = remove_normal(yield.data(), 1);
    for (Index e = 0; e < length_; ++e) {
      const T common = right[e] + (2 * root(shares_[e])) * yield[e];
      right[e] = common + right[e] - left[e];
      left[e] = common;
    }
    add_moments(out, left.data(), right.data());
    return -multiplier_ * resistance_ * pressure;
  }

  // Adds about the diagonal of that Hessian. One side also gets what the other passes on to it,
  // as in a Schur complement. Returns whether that other, stiff side is Z.
  bool add_diagonal(double* out, bool swaps_sides) const {
    const Buffer<double> weights(length_), rest(length_), links(length_);
    for (Index e = 0; e < length_; ++e) {
      weights[e] = 2 * square(scaled[e]);
      rest[e] = 1 - shares_[e];
      links[e] = square(scaled[e]) * std::abs(1 - 2 * shares_[e]);
    }
    const auto for_terms = [&](auto work) {
      for (Index term = 0; term < near_.input.terms; ++term)
        work(near_.rows_of(term), columns_of(term),
             [&](const Buffer<double>& array) { return near_.sizes_of(array.data(), term); });
    };
    for_terms([&](const Layout& rows, const Block& columns, auto own) {
      rows.contract<double>(out, own(weights), own(shares_));
      multiply(columns.of(out), adjoint(own(weights)), own(rest), Into::add);
    });
    both.symmetrise(out);
    const Buffer<double> inverses(both.entries), passed(both.entries, 0);
    for (Index e = 0; e < both.entries; ++e) inverses[e] = 1 / out[e];
    for_terms([&](const Layout& rows, const Block& columns, auto own) {
      multiply(own(rest), own(links), columns.of(inverses.data()));
      rows.contract<double>(passed.data(), own(rest), own(links));
      multiply(columns.of(passed.data()), adjoint(own(links)),
               rows.apply_adjoint<double>(inverses.data(), own(links)));
    });
    both.symmetrise(passed.data());

    // Either Schur complement raises the determinant by one and the same factor. By Hadamard's
    // inequality its diagonal raises it by more, so the side with less growth is nearer the truth.
    const Index first_z = columns_of(0).entry;
    double lead_of_z = 0;
    for (Index e = 0; e < both.entries; ++e)
      lead_of_z += (e < first_z ? -1 : 1) * std::log1p(passed[e] * inverses[e]);
    const bool is_z_stiff = (lead_of_z > 0) != swaps_sides;
    for (Index e = 0; e < both.entries; ++e)
      if ((e < first_z) == is_z_stiff) out[e] += passed[e];
    return is_z_stiff;
  }

 private:
  // Adds E(first X̃†) and X̃† second.
  void add_moments(T* out, T* first, T* second) const {
    near_.contract(out, first, scaled.data());
    for (Index term = 0; term < near_.input.terms; ++term)
      multiply(columns_of(term).of(out), adjoint(near_.of(scaled.data(), term)),
               near_.of(second, term), Into::add);
  }

  double remove_normal(T* array, Index n) const {
    const double overlap = real_dot(normals_.row(n), array, length_);
    add_scaled(array, -overlap, normals_.row(n), length_);
    return overlap;
  }

  // Zero where 1 − ‖X‖² = μ t. It is the log of a ratio that has no cancellation at a tiny ε.
  double excess(double log_multiplier) {
    multiplier_ = std::exp(log_multiplier);
    double lost = kept_ = 0;
    for (Index e = 0; e < length_; ++e) {
      deviations_[e] = 1 / (1 + multiplier_ * ratios_[e]);
      shares_[e] = multiplier_ * ratios_[e] * deviations_[e];
      kept_ += square(turned_[e]) * deviations_[e];
      lost += square(turned_[e]) * shares_[e];
    }
    double variance = 0;
    for (Index e = 0; e < length_; ++e) {
      // Whichever of u and 1 − u is small has the digits.
      deviations_[e] = kept_ < 0.5 ? deviations_[e] - kept_ : lost - shares_[e];
      variance += square(turned_[e]) * square(deviations_[e]);
    }
    const double used = variance * square(near_.overlap / kept_) + mu_ * multiplier_;
    return std::log(used / square(larger(near_.distance, 1e-30))) / 2;
  }

  // By the Illinois rule, from the last t.
  void find_multiplier() {
    double a = std::log(multiplier_), at_a = excess(a), b = a, at_b = at_a;
    for (double stride = -at_a; at_a * at_b > 0; stride = std::clamp(2 * stride, -20.0, 20.0)) {
      a = std::exchange(b, b + stride);
      at_a = std::exchange(at_b, excess(b));
    }
    for (int round = 0; round < 200 && std::abs(at_b) > 16 * eps && a != b; ++round) {
      const double next = b - at_b * (b - a) / (at_b - at_a), at_next = excess(next);
      if (next == b) break;
      if (at_next * at_b < 0) {
        a = b;
        at_a = at_b;
      } else {
        at_a /= 2;
      }
      b = next;
      at_b = at_next;
    }
    // A bound needs an X that is truly near.
    for (double back = 4 * eps * (1 + std::abs(b)); at_b > 16 * eps && back < 1e3; back *= 4)
      at_b = excess(b - back);
  }

  const Neighbourhood<T>& near_;
  Index length_;
  Buffer<T> turned_;                             // A
  Buffer<double> ratios_, shares_, deviations_;  // s / z, u, and 1 − u less its mean.
  Matrix<T> normals_;
  double resistance_ = 0;                      // The factor by which the second normal was scaled.
  double mu_ = 0, multiplier_ = 1, kept_ = 1;  // μ, t, and the mean of 1 − u.
};

}  // namespace bures::smooth
