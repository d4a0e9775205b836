// The product of matrices that fit in the cache, or of thin ones.
#pragma once

#include "algebra/operand.hpp"

namespace bures::product {

template <class T, class R>
class Small {
 public:
  static void multiply(View<T> out, Operand<T> a, Operand<T> b, Into into) {
    Matrix<With<T, R>> room;
    const auto source = converted<R>(a.matrix, false, room);
    const Index down = parts<T> * (a.is_adjoint ? 1 : source.stride);
    const Index across = parts<T> * (a.is_adjoint ? source.stride : 1);
    Packed panel[most_depth * most_vectors];
    for (Index top = 0; top < a.columns(); top += most_depth) {
      const Index depth = std::min(most_depth, a.columns() - top);
      const R* entries = reinterpret_cast<const R*>(source.data) + top * across;
      in_strips<most_vectors>(divide_up(out.columns, numbers), [&]<Index vectors>(Index first) {
        const Index left = first * numbers,
                    length = std::min(vectors * numbers, out.columns - left);
        fill_panel<vectors>(panel, b, top, depth, left, length);
        const Index start = into == Into::subtract_below ? left : 0;
        const Index end = into == Into::hermitian ? left + length : out.rows;
        const auto add = [&]<Index height>(Index i) {
          add_tile<height, vectors>(out.part(i, left, height, length), entries + i * down, down,
                                    across, a.is_adjoint ? -1 : 1, panel, depth, sign_of(into),
                                    top == 0 && overwrites(into));
        };
        in_strips<registers / 4 / parts<T>>(end, add, start);
      });
    }
  }

 private:
  static constexpr bool is_single = std::same_as<R, float>;
  using Packed = std::conditional_t<is_single, Floats, Vector>;
  static constexpr Index most_vectors = 3, most_depth = 96;
  static constexpr Index halves = is_single ? 2 : 1, numbers = halves * pack<T>;  // In a vector.

  // Rows `top` onwards of b, from column `left`, padded with zeros to whole vectors.
  template <Index vectors>
  static void fill_panel(Packed* panel, Operand<T> b, Index top, Index depth, Index left,
                         Index length) {
    const auto row = [&](Index k) { return reinterpret_cast<R*>(panel + k * vectors); };
    if (b.is_adjoint) {
      for (Index k = 1; k <= depth; ++k) panel[k * vectors - 1] = Packed{};
      for (Index j = 0; j < length; ++j)
        for (Index k = 0; k < depth; ++k) {
          T number = conj(b.matrix(left + j, top + k));
          const R entry[] = {R(real(number)), R(doubles(&number)[parts<T> - 1])};
          std::memcpy(row(k) + j * parts<T>, entry, parts<T> * sizeof(R));
        }
      return;
    }
    for (Index k = 0; k < depth; ++k)
      for (Index v = 0; v < vectors * halves; ++v) {
        const Index count = std::min(width, length * parts<T> - v * width);
        const Vector x = is_single && count <= 0
                             ? Vector{}
                             : load(b.matrix.row(top + k) + left + v * pack<T>, count);
        is_single ? store_rounded(row(k) + v * width, x) : store(row(k) + v * width, x);
      }
  }

  // A few rows of the output, summed in registers. Real and imaginary parts of a are summed apart.
  template <Index height, Index vectors>
  static void add_tile(View<T> out, const R* a, Index down, Index across, double imaginary_sign,
                       const Packed* panel, Index depth, double sign, bool overwrite) {
    Packed sums[height][parts<T>][vectors] = {};
    for (Index k = 0; k < depth; ++k, a += across, panel += vectors) {
#pragma GCC unroll 8
      for (Index i = 0; i < height; ++i)
        for (Index p = 0; p < parts<T>; ++p)
          for (Index v = 0; v < vectors; ++v) sums[i][p][v] += a[i * down + p] * panel[v];
    }
#pragma GCC unroll 8
    for (Index i = 0; i < height; ++i)
#pragma GCC unroll 6
      for (Index v = 0; v < vectors * halves; ++v) {
        const Index count = v < (vectors - 1) * halves
                                ? width
                                : std::min(width, out.columns * parts<T> - v * width);
        if (is_single && count <= 0) continue;
        Vector sum = widened(sums[i][0][v / halves], v % halves);
        if constexpr (is_complex<T>)
          sum += imaginary_sign * times_i(widened(sums[i][1][v / halves], v % halves));
        T* target = out.row(i) + v * pack<T>;
        store(target, overwrite ? sum : load(target, count) + sign * sum, count);
      }
  }
};

}  // namespace bures::product
