// The Hessian of 2 Σ ‖L† A‖₁ along S = L (I + Δ) L†, with its sign turned:
// H[Δ] = Σ E(V (W ∘ V† Δ V) V†), where W_ij = s_i s_j / (s_i + s_j).
#pragma once

#include "algebra/singular.hpp"
#include "kernels/kernel.hpp"

namespace bures {

// Calls work(i, j, γ) for an orthonormal basis γ E_ij + conj(γ) E_ji of the Hermitian matrices.
template <class T, class Work>
void for_hermitian_basis(Index size, Work work) {
  for (Index i = 0; i < size; ++i) {
    work(i, i, T{0.5});
    for (Index j = 0; j < i; ++j) {
      work(i, j, T{root(0.5)});
      if constexpr (is_complex<T>) work(i, j, T{0, root(0.5)});
    }
  }
}

template <class T>
constexpr Index hermitian_dimension(Index size) {
  return is_complex<T> ? size * size : size * (size + 1) / 2;
}

template <class T>
class Hessian {
 public:
  const Layout& layout;

  Hessian(const Input<T>& input, Index problem, Cancellation& cancellation)
      : layout(input.layout), cancellation_(cancellation) {
    for (Index term = 0; term < input.terms; ++term) {
      const Index rank = input.factors.columns;
      terms_.push_back(
          {Matrix<T>(layout.dimension, rank), {}, {rank, rank}, Spectrum<double>(rank)});
      input.load_scaled(terms_.back().rotated, problem, term);
    }
  }

  // H = J Jᵀ, and this is the number of columns of J.
  Index rank() const { return std::ssize(terms_) * hermitian_dimension<T>(terms_[0].left.columns); }

  void scale(double factor) const {
    for (const Decomposition& term : terms_)
      set_scaled(term.rotated.data, factor, term.rotated.data, term.rotated.size());
  }

  // Decomposes at L, sets `moment` to Σ E(V s V†), and returns Σ s.
  double move_to(T* point, T* moment) {
    double nuclear = 0;
    std::fill_n(moment, layout.entries, T{});
    for (Decomposition& term : terms_) {
      cancellation_.check();
      term.left = layout.apply_adjoint<T>(point, term.rotated);
      const View<T> left = term.left;
      decompose<T>(left, term.rotated, term.spectrum, finest_cosines(left.rows, left.columns));
      const Buffer<double>& s = term.spectrum.values;
      for (Index i = 0; i < s.size(); ++i) {
        nuclear += s[i];
        for (Index j = 0; j < s.size(); ++j)
          term.roots(i, j) = root(s[i] * s[j] / (s[i] + s[j] + tiny));
      }
      const Matrix<T> scaled(left.rows, left.columns);
      scale_columns<T>(scaled, left, s.data());
      layout.contract<T>(moment, scaled, left);
    }
    return nuclear;
  }

  // Adds H[Δ].
  void apply(T* out, T* change) const {
    for (const Decomposition& term : terms_) {
      cancellation_.check();
      Matrix<T> outer = layout.apply_adjoint<T>(change, term.left);
      const Matrix<T> inner(outer.columns, outer.columns);
      multiply(inner, adjoint(term.left), outer, Into::hermitian);
      for (Index e = 0; e < inner.size(); ++e)
        inner.data[e] = square(term.roots.data[e]) * inner.data[e];
      multiply(outer, term.left, inner);
      layout.contract<T>(out, outer, term.left);
    }
  }

  // Writes J: a row for each basis matrix of each block, and a column for each of each term.
  void write(View<double> j) const {
    const Index rank = terms_[0].left.columns;
    for (Index column = 0; const Decomposition& term : terms_) {
      for (Index row = 0; const Block& block : layout.blocks) {
        const Matrix<T> slabs(block.copies, block.size * rank), overlaps(rank, block.size * rank);
        for (Index a = 0; a < block.size; ++a)
          copy<T>(slabs.part(0, a * rank, block.copies, rank),
                  term.left.part(block.row + a * block.copies, 0, block.copies, rank));
        for_hermitian_basis<T>(block.size, [&](Index a, Index b, T gamma) {
          if (b == a) {  // The first of a row: find V† E_ab V for all of it.
            cancellation_.check();
            multiply(overlaps.part(0, 0, rank, (a + 1) * rank),
                     adjoint(slabs.part(0, a * rank, block.copies, rank)),
                     slabs.part(0, 0, block.copies, (a + 1) * rank));
          }
          const View<T> x = overlaps.part(0, b * rank, rank, rank);
          double* out = &j(row++, column);
          for_hermitian_basis<T>(rank, [&](Index i, Index k, T own) {
            *out++ =
                2 * term.roots(i, k) * real(conj(own) * (gamma * x(i, k) + conj(gamma * x(k, i))));
          });
        });
      }
      column += hermitian_dimension<T>(rank);
    }
  }

  // Adds Σ_ij |V_ai|² W_ij |V_bj|² to each entry (a, b), with V in the given bases of the blocks.
  // That is about the diagonal of H there.
  void add_diagonal(double* out, T* bases) const {
    for (const Decomposition& term : terms_) {
      const Matrix<T> left = layout.apply_adjoint<T>(bases, term.left);
      const Matrix<double> shares(left.rows, left.columns), weighted(left.rows, left.columns);
      const Matrix<double> weights(left.columns, left.columns);
      for (Index e = 0; e < left.size(); ++e) shares.data[e] = square(left.data[e]);
      for (Index e = 0; e < weights.size(); ++e) weights.data[e] = square(term.roots.data[e]);
      multiply(weighted, shares, weights);
      layout.contract<double>(out, weighted, shares);
    }
  }

 private:
  struct Decomposition {
    Matrix<T> rotated, left;  // B and V
    Matrix<double> roots;     // √W
    Spectrum<double> spectrum;
  };

  Cancellation& cancellation_;
  std::vector<Decomposition> terms_;
};

}  // namespace bures
