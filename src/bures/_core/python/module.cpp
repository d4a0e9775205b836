// The functions that Python calls; _baseline.pyi documents them. This file is built once for each
// instruction set, as a module of its own, so that no code of one can run in place of another's.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "python/at_once.hpp"
#include "python/diamond.hpp"
#include "python/numpy.hpp"

namespace bures::python {
namespace {

void decompose_graded(const Out& matrices, const Out& factors, const Out& values) {
  by_type(matrices, [&]<class T>(T) {
    const Stack<T> products = stack_of<T>(matrices), bases = stack_of<T>(factors);
    const Index count = products.columns;
    require(bases.count == products.count && bases.columns == count && count <= products.rows);
    double* singular = data_of<double>(values, products.count * count);
    run(1, [&](Team team) {
      team.for_each(products.count, [&](Index n) {
        Spectrum<double> spectrum(count);
        spectrum.negligible = 0;
        by_jacobi(products[n], bases[n], spectrum, finest_cosines(products.rows, count));
        std::ranges::copy(spectrum.values, singular + n * count);
      });
    });
  });
}

void diagonalise_stack(const Out& matrices, const Out& values) {
  by_type(matrices, [&]<class T>(T) {
    const Stack<T> stack = stack_of<T>(matrices);
    require(stack.rows == stack.columns);
    double* spectra = data_of<double>(values, stack.count * stack.rows);
    run(1, [&](Team team) {
      team.for_each(stack.count,
                    [&](Index n) { diagonalise(stack[n], spectra + n * stack.rows, stack[n]); });
    });
  });
}

void renyi_entropies(const In& spectra, double order_less_one, const Out& out) {
  const View<double> rows = stack_of<double>(spectra)[0];
  double* results = data_of<double>(out, rows.rows);
  const Buffer<double> spectrum(rows.columns), copies(rows.columns, 1);
  for (Index n = 0; n < rows.rows; ++n) {
    std::copy_n(rows.row(n), rows.columns, spectrum.data());
    results[n] = renyi_entropy(spectrum, copies, order_less_one);
  }
}

Index factor(const In& matrices, double epsilon, double trace_tolerance, bool definite,
             const Out& out, Index threads) {
  return by_type(matrices, [&]<class T>(T) {
    const Stack<T> stack = stack_of<T>(matrices);
    require(stack.rows == stack.columns);
    const Stack<T> factors{data_of<T>(out, matrices.size()), stack.count, stack.rows, stack.rows};
    Index rank = 0;
    keep_pages(sizeof(T) * stack[0].size());
    run(threads, [&](Team team) {
      rank = factorise(factors, stack, {epsilon, trace_tolerance, definite}, team);
    });
    return rank;
  });
}

// Calls compare for the pairs that pair_of(first, second, results, k) gives.
template <class PairOf>
void for_pairs(Measure measure, const In& a, const In& b, const Out& out, Index threads,
               PairOf pair_of) {
  by_type(a, [&]<class T>(T) {
    const Stack<T> first = stack_of<T>(a), second = stack_of<T>(b);
    const Index count = out.size();
    double* results = data_of<double>(out, count);
    require(first.rows == second.rows);
    const auto checked = [&](Index k) -> std::optional<Pair<T>> {
      const auto [i, j] = pair_of(k, first.count, second.count);
      if (i < 0 || i >= first.count || j < 0 || j >= second.count) return {};
      return Pair<T>{first[i], second[j], results + k};
    };
    run(threads, [&](Team team) { compare(measure, first, second, count, checked, team); });
  });
}

void compare_pairs(const In& a, const In& b, const std::optional<In>& indices, bool distance,
                   const Out& out, Index threads) {
  const Index count = out.size();
  const auto* listed = indices ? data_of<std::int64_t>(*indices, 2 * count) : nullptr;
  for_pairs(distance ? Measure::distance : Measure::fidelity, a, b, out, threads,
            [&](Index k, Index first, Index second) -> std::pair<Index, Index> {
              if (listed) return {listed[k], listed[count + k]};
              return {first > 1 ? k : 0, second > 1 ? k : 0};
            });
}

void compare_all(const In& a, const In& b, bool upper, const Out& out, Index threads) {
  for_pairs(Measure::distance, a, b, out, threads, [&](Index k, Index, Index second) {
    const Index i = k / second, j = k % second;
    return std::pair(upper && j <= i ? -1 : i, j);
  });
}

}  // namespace

void define(nb::module_& module) {
  const auto exact = nb::arg().noconvert();  // A converted copy would swallow the output.
  const auto any = nb::arg();
  const auto optional = nb::arg().none();
  const auto choice = nb::arg("choice") = Preference(0, 0, false);
  module.def("align", align, any, any, any, any, any, any, optional, any, exact, any, exact, exact,
             optional, any, choice);
  module.def("align_at_once", align_at_once, any, optional, any, any, choice);
  module.def("compare_at_once", compare_at_once);
  module.def("saddle", saddle, any, any, any, any, any, optional, exact, any, exact, exact,
             optional, any);
  module.def("diamond_norms", diamond_norms, any, optional, any, any, exact, exact, optional, any);
  module.def("renyi_entropies", renyi_entropies, any, any, exact);
  module.def("iterate", iterate, any, any, exact, exact, optional);
  module.def("make_states", make_states, any, exact);
  module.def("decompose_graded", decompose_graded, exact, exact, exact);
  module.def("diagonalise", diagonalise_stack, exact, exact);
  module.def("factor", factor, any, any, any, any, exact, any);
  module.def("compare_pairs", compare_pairs, any, any, optional, any, exact, any);
  module.def("compare_all", compare_all, any, any, any, exact, any);
  module.def("round_off", round_off);
}

}  // namespace bures::python

// One more expansion, so that NB_MODULE sees the name and not the macro.
#define BURES_DEFINE_MODULE(name) \
  NB_MODULE(name, module) { bures::python::define(module); }
BURES_DEFINE_MODULE(BURES_MODULE)
