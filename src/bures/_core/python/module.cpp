// The functions that Python calls; _baseline.pyi documents them. This file is built once for each
// instruction set, as a module of its own, so that no code of one can run in place of another's.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "alignment.hpp"
#include "driver/driver.hpp"
#include "factoring.hpp"
#include "metric.hpp"
#include "python/numpy.hpp"
#include "python/problems.hpp"

namespace bures::python {
namespace {

using Runs = std::vector<std::tuple<Index, Index, Index>>;
using Settings = std::tuple<double, double, double, std::optional<double>, Index>;

Layout layout_of(const Runs& runs) {
  Layout layout;
  for (const auto& [length, copies, size] : runs) {
    require(length > 0 && copies > 0 && size > 0 && double(length) * size * copies < 2e9);
    for (Index n = 0; n < length; ++n) layout.append(size, copies);
  }
  require(!runs.empty());
  return layout;
}

// The points and witnesses have the shape (2, problems, entries).
template <class T>
Progress progress_of(const Out& records, const Out& points) {
  const Stack<T> both = stack_of<T>(points);
  require(both.count == 2);
  const auto rows = [&](Index n) {
    return View<double>{doubles(both[n].data), both.rows, both.columns * parts<T>};
  };
  double* fields = data_of<double>(records, both.rows * sizeof(Record) / sizeof(double));
  return {reinterpret_cast<Record*>(fields), rows(0), rows(1)};
}

Controls controls_of(const Settings& settings) {
  const auto [tol, target, allowance, ceiling, max_iter] = settings;
  return {tol, target, allowance, ceiling, max_iter};
}

std::function<void()> watcher(nb::handle after_step) {
  if (after_step.is_none()) return {};
  return [after_step] {
    const Entered entered;
    call(after_step);
  };
}

// Freeing one large block, untouched, makes glibc keep the temporaries' pages between steps.
void keep_pages(std::size_t bytes) {
  if (bytes < 1 << 15) return;
  void* volatile block = std::malloc(std::min<std::size_t>(16 * bytes, 30 << 20));
  std::free(block);
}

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

void align(const In& factors, const In& weights, const Runs& runs, double shift, bool first_order,
           bool in_units, const std::optional<In>& starts, bool is_expendable, const Out& traces,
           const Settings& settings, const Out& records, const Out& points, nb::handle after_step,
           Index threads, std::tuple<int, Index, bool> choice) {
  by_type(factors, [&]<class T>(T) {
    const Layout layout = layout_of(runs);
    const Progress progress = progress_of<T>(records, points);
    const Stack<T> stack = stack_of<T>(factors);
    const Index problems = progress.points.rows, terms = stack.count / problems;
    const Index stride = Index(weights.size()) == terms ? 0 : terms;
    require(stack.count == problems * terms && stack.rows == layout.dimension &&
            stack.columns <= stack.rows && progress.points.columns == layout.entries * parts<T>);
    const View<double> shares{data_of<double>(weights, stride ? stack.count : terms), problems,
                              terms, stride};
    const Input<T> input{layout,
                         stack,
                         terms,
                         shares,
                         data_of<double>(traces, problems),
                         shift,
                         is_expendable && layout.most_copies == 1,
                         std::get<2>(choice)};
    const Plan plan(problems, terms, stack.rows, stack.columns,
                    {Choice::Kind(std::get<0>(choice)), std::get<1>(choice)});
    Wishes<T> wishes{first_order, in_units, {}};
    if (starts)
      wishes.starts = {data_of<T>(*starts, problems * layout.entries), problems, layout.entries};
    const auto make = [&](Index first, Index last, Team team) {
      return std::make_unique<Alignment<T>>(input, plan, Span{first, last}, team, wishes);
    };
    keep_pages(factors.nbytes());
    run(threads, [&](Team team) {
      solve(make, plan.group_size, controls_of(settings), progress, team, watcher(after_step));
    });
  });
}

void iterate(nb::handle problem, const Settings& settings, const Out& records, const Out& points,
             nb::handle after_step) {
  by_type(points, [&]<class T>(T) {
    const Progress progress = progress_of<T>(records, points);
    const Index count = progress.points.rows, entries = progress.points.columns / parts<T>;
    const auto make = [&](Index, Index, Team) {
      return std::make_unique<PythonProblems<T>>(problem, count, entries);
    };
    run(1, [&](Team team) {
      solve(make, count, controls_of(settings), progress, team, watcher(after_step));
    });
  });
}

// Calls work(layout, n, row) for each row of reduced matrices (problems, entries).
template <class Work>
void for_reduced(const Runs& runs, const Out& reduced, Work work) {
  by_type(reduced, [&]<class T>(T) {
    const Layout layout = layout_of(runs);
    const View<T> rows = stack_of<T>(reduced)[0];
    require(rows.columns == layout.entries);
    run(1,
        [&](Team team) { team.for_each(rows.rows, [&](Index n) { work(layout, rows.row(n)); }); });
  });
}

void make_starts(const Runs& runs, const Out& averages) {
  for_reduced(runs, averages, [](const Layout& layout, auto* average) {
    make_starting_point(layout, average, false);
  });
}

void make_states(const Runs& runs, const Out& points) {
  for_reduced(runs, points, []<class T>(const Layout& layout, T* point) {
    const Buffer<T> gram(layout.entries);
    layout.multiply_blocks(gram.data(), point, point, Adjoint::second);
    layout.symmetrise(gram.data());
    for (const Block& block : layout.blocks) {
      set_scaled(point + block.entry, 1.0 / block.copies, &gram[block.entry],
                 block.size * block.size);
    }
  });
}

Index factor(const In& matrices, double epsilon, double trace_tolerance, const Out& out,
             Index threads) {
  return by_type(matrices, [&]<class T>(T) {
    const Stack<T> stack = stack_of<T>(matrices);
    require(stack.rows == stack.columns);
    const Stack<T> factors{data_of<T>(out, matrices.size()), stack.count, stack.rows, stack.rows};
    Index rank = 0;
    keep_pages(sizeof(T) * stack[0].size());
    run(threads,
        [&](Team team) { rank = factorise(factors, stack, epsilon, trace_tolerance, team); });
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

nb::list instruction_sets() {
  nb::list names;
#ifdef BURES_X86
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    names.append("avx512");
  if (avx2) names.append("avx2");
#endif
  names.append("baseline");
  return names;
}

}  // namespace

void define(nb::module_& module) {
  const auto exact = nb::arg().noconvert();  // A converted copy would swallow the output.
  const auto any = nb::arg();
  const auto optional = nb::arg().none();
  module.def("align", align, any, any, any, any, any, any, optional, any, exact, any, exact, exact,
             optional, any, nb::arg("choice") = std::tuple(0, Index(0), false));
  module.def("iterate", iterate, any, any, exact, exact, optional);
  module.def("make_starts", make_starts, any, exact);
  module.def("make_states", make_states, any, exact);
  module.def("decompose_graded", decompose_graded, exact, exact, exact);
  module.def("diagonalise", diagonalise_stack, exact, exact);
  module.def("factor", factor, any, any, any, exact, any);
  module.def("compare_pairs", compare_pairs, any, any, optional, any, exact, any);
  module.def("compare_all", compare_all, any, any, any, exact, any);
  module.def("round_off", round_off);
  module.def("instruction_sets", instruction_sets);
}

}  // namespace bures::python

// One more expansion, so that NB_MODULE sees the name and not the macro.
#define BURES_DEFINE_MODULE(name) \
  NB_MODULE(name, module) { bures::python::define(module); }
BURES_DEFINE_MODULE(BURES_MODULE)
