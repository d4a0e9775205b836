// NumPy arrays as the core's views, with their types and shapes checked, and the way back.
#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>

#include "algebra/matrix.hpp"
#include "python/interpreter.hpp"

namespace bures::python {

using In = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Out = nb::ndarray<nb::c_contig, nb::device::cpu>;

template <class T>
using Element = std::conditional_t<is_complex<T>, std::complex<double>, T>;

inline void require(bool holds) {
  if (!holds) throw nb::type_error("the core was given an array of the wrong type or shape");
}

// Views do not tell input from output, but the core writes to no `In` without leave.
template <class T, class Array>
T* data_of(const Array& array, Index size) {
  require(array.dtype() == nb::dtype<Element<T>>() && Index(array.size()) == size &&
          std::uintptr_t(array.data()) % alignof(T) == 0);
  return static_cast<T*>(const_cast<void*>(array.data()));
}

// All leading axes count as one.
template <class T, class Array>
Stack<T> stack_of(const Array& array) {
  const Index axes = array.ndim(), size = array.size();
  require(axes >= 2 && size > 0);
  const Index rows = array.shape(axes - 2), columns = array.shape(axes - 1);
  return {data_of<T>(array, size), size / (rows * columns), rows, columns};
}

// Calls work with a zero of the array's type of number.
template <class Array, class Work>
auto by_type(const Array& array, Work work) {
  return array.dtype() == nb::dtype<double>() ? work(0.0) : work(Complex128{});
}

// An array on the view's memory. It must not get anywhere that a traceback could keep it.
template <class T>
nb::object borrowed(View<T> view) {
  const nb::ndarray<nb::numpy, Element<T>> array(
      view.data, {std::size_t(view.rows), std::size_t(view.columns)}, {}, {view.stride, 1});
  return nb::cast(array, nb::rv_policy::reference);
}

template <class T>
nb::object copied(View<T> view) {
  return call(nb::getattr(borrowed(view), "copy"));
}

// Freeing one large block, untouched, makes glibc keep the temporaries' pages between steps.
inline void keep_pages(std::size_t bytes) {
  if (bytes < 1 << 15) return;
  void* volatile block = std::malloc(std::min<std::size_t>(16 * bytes, 30 << 20));
  std::free(block);
}

inline nb::object numpy(const char* name) { return nb::module_::import_("numpy").attr(name); }

// Fills the view from any array with as many numbers.
template <class T>
void assign(View<T> view, nb::handle value) {
  const nb::object shape = nb::make_tuple(view.rows, view.columns);
  const nb::object shaped = call(nb::getattr(value, "reshape"), shape);
  call(numpy("copyto"), borrowed(view), shaped);
}

}  // namespace bures::python
