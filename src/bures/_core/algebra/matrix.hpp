// Storage for vectors and matrices, and the operations that take one pass over it.
#pragma once

#include <cstdint>
#include <memory>

#include "algebra/numbers.hpp"

namespace bures {

// Owns memory that starts on a cache line and is not initialised.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  // Aligning by hand is several times faster than the allocator's way.
  explicit Buffer(Index size)
      : bytes_(new std::byte[size * sizeof(T) + line]),
        data_(reinterpret_cast<T*>(bytes_.get() + -std::uintptr_t(bytes_.get()) % line)),
        size_(size) {}
  Buffer(Index size, T value) : Buffer(size) { fill(value); }

  Index size() const { return size_; }
  T* data() const { return data_; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](Index i) const { return data_[i]; }
  void fill(T value) const { std::fill(begin(), end(), value); }

 private:
  static constexpr std::uintptr_t line = 64;
  std::unique_ptr<std::byte[]> bytes_;
  T* data_ = nullptr;
  Index size_ = 0;
};

// A matrix by rows, in memory that someone else owns.
template <class T>
struct View {
  T* data = nullptr;
  Index rows = 0, columns = 0, stride = columns;

  T& operator()(Index i, Index j) const { return data[i * stride + j]; }
  T* row(Index i) const { return data + i * stride; }
  Index size() const { return rows * columns; }
  View part(Index i, Index j, Index height, Index length) const {
    return {row(i) + j, height, length, stride};
  }
};

template <class T>
class Matrix : public View<T> {
 public:
  Matrix() = default;
  Matrix(Index height, Index length) : Matrix(height, length, length) {}

  // Zeros, with each row a whole number of vectors. Rows that are a power of two apart would
  // compete for the same places in the cache.
  static Matrix padded(Index height, Index length) {
    const Index whole = divide_up(length, pack<T>) * pack<T>;
    Matrix zeros(height, length, whole * parts<T> % 64 ? whole : whole + 8 / parts<T>);
    zeros.memory_.fill(T{});
    return zeros;
  }

 private:
  Matrix(Index height, Index length, Index step)
      : View<T>{nullptr, height, length, step}, memory_(height * step) {
    this->data = memory_.data();
  }

  Buffer<T> memory_;
};

struct Span {
  Index first, last;

  Index size() const { return last - first; }
};

// Matrices of one shape, end to end.
template <class T>
struct Stack {
  T* data;
  Index count, rows, columns;

  View<T> operator[](Index n) const { return {data + n * rows * columns, rows, columns}; }
};

template <class T>
inline double* doubles(T* numbers) {
  return reinterpret_cast<double*>(numbers);
}

// Calls work(i, count) for each vector's worth of `length` numbers; the count is of doubles.
template <class T, class Work>
inline void in_vectors(Index length, Work work) {
  Index i = 0;
  for (; i + pack<T> <= length; i += pack<T>) work(i, width);
  if (i < length) work(i, (length - i) * parts<T>);
}

template <class T>
inline double short_real_dot(const T* x, const T* y, Index length) {
  Vector sums[4] = {};  // So that no addition waits for the last.
  Index done = 0;
  for (; done + 4 * pack<T> <= length; done += 4 * pack<T>)
    for (Index n = 0; n < 4; ++n)
      sums[n] += load(x + done + n * pack<T>) * load(y + done + n * pack<T>);
  in_vectors<T>(length - done, [&](Index i, Index count) {
    sums[0] += load(x + done + i, count) * load(y + done + i, count);
  });
  return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

// A long sum is taken by halves, so that its round-off does not grow with its length.
constexpr Index longest_sum = 128 * width;

template <class T>
double long_real_dot(const T* x, const T* y, Index length) {
  if (length * parts<T> <= longest_sum) return short_real_dot(x, y, length);
  const Index half = divide_up(length / 2, 4 * width) * 4 * width;
  return long_real_dot(x, y, half) + long_real_dot(x + half, y + half, length - half);
}

// Re Σ conj(x) y
template <class T>
inline double real_dot(const T* x, const T* y, Index length) {
  return length * parts<T> <= longest_sum ? short_real_dot(x, y, length)
                                          : long_real_dot(x, y, length);
}

// Σ conj(x) y
template <class T>
inline T dot(const T* x, const T* y, Index length) {
  if constexpr (is_complex<T>) {
    Vector re{}, im{};
    in_vectors<T>(length, [&](Index i, Index count) {
      const Vector a = load(x + i, count), b = load(y + i, count);
      re += a * b;
      im += times_i(a) * b;
    });
    return {total(re), total(im)};
  } else {
    return real_dot(x, y, length);
  }
}

template <class T>
inline double squared_norm(const T* x, Index length) {
  return real_dot(x, x, length);
}

// y += a x
template <class T, class Scalar>
inline void add_scaled(T* y, Scalar a, const T* x, Index length) {
  in_vectors<T>(length, [&](Index i, Index count) {
    store(y + i, plus(load(y + i, count), a, load(x + i, count)), count);
  });
}

// y = a x
template <class T, class Scalar>
inline void set_scaled(T* y, Scalar a, const T* x, Index length) {
  in_vectors<T>(length, [&](Index i, Index count) {
    store(y + i, plus(Vector{}, a, load(x + i, count)), count);
  });
}

inline void subtract(double* out, const double* x, const double* y, Index length) {
  in_vectors<double>(length, [&](Index i, Index count) {
    store(out + i, load(x + i, count) - load(y + i, count), count);
  });
}

template <class T>
inline void normalise(T* x, Index length) {
  set_scaled(x, 1 / root(squared_norm(x, length) + tiny), x, length);
}

template <class T>
void scale_columns(View<T> out, View<T> matrix, const double* scales) {
  for (Index i = 0; i < out.rows; ++i)
    for (Index j = 0; j < out.columns; ++j) out(i, j) = scales[j] * matrix(i, j);
}

// The largest part of any entry in size, or infinity if one is not finite.
template <class T>
double extent(View<T> matrix) {
  Vector largest{}, poison{};
  for (Index i = 0; i < matrix.rows; ++i)
    in_vectors<T>(matrix.columns, [&](Index j, Index count) {
      const Vector x = load(matrix.row(i) + j, count);
      largest = larger(largest, extent(x));
      poison += 0 * x;
    });
  double result = total(poison) == 0 ? 0 : infinity;
  for (Index i = 0; i < width; ++i) result = larger(result, lane(largest, i));
  return result;
}

// A factor that brings a finite size near one.
inline double unit_scale(double size) { return 1 / larger(size, 1e-300); }

// Calls work(i, j) for all j ≤ i < size, in an order that keeps (j, i) in the cache too.
template <class Work>
inline void in_lower_triangle(Index size, Work work) {
  constexpr Index band = 8;
  for (Index top = 0; top < size; top += band)
    for (Index left = 0; left <= top; left += band)
      for (Index i = top; i < std::min(size, top + band); ++i)
        for (Index j = left, end = std::min(i + 1, left + band); j < end; ++j) work(i, j);
}

template <class T>
void make_hermitian(View<T> matrix) {
  in_lower_triangle(matrix.rows, [&](Index i, Index j) {
    const T mean = 0.5 * matrix(i, j) + 0.5 * conj(matrix(j, i));
    matrix(j, i) = conj(mean);
    matrix(i, j) = mean;
  });
}

template <class T>
void clear_upper_triangle(View<T> matrix) {
  for (Index i = 0; i < matrix.rows; ++i)
    for (Index j = i + 1; j < matrix.columns; ++j) matrix(i, j) = T{};
}

template <class T>
bool is_lower_triangular(View<T> matrix) {
  for (Index i = 0; i < std::min(matrix.rows, matrix.columns - 1); ++i)
    if (extent(matrix.part(i, i + 1, 1, matrix.columns - i - 1)) != 0) return false;
  return true;
}

template <class T>
Matrix<T> adjoint_of(View<T> matrix) {
  Matrix<T> result(matrix.columns, matrix.rows);
  for (Index i = 0; i < matrix.rows; ++i)
    for (Index j = 0; j < matrix.columns; ++j) result(j, i) = conj(matrix(i, j));
  return result;
}

template <class T>
void copy(View<T> out, View<T> matrix) {
  for (Index i = 0; i < out.rows; ++i) std::copy_n(matrix.row(i), out.columns, out.row(i));
}

}  // namespace bures
