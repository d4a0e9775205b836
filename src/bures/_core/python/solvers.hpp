// The functions that run the driver.
#pragma once

#include "alignment.hpp"
#include "driver/driver.hpp"
#include "python/problems.hpp"
#include "renyi/saddle.hpp"

namespace bures::python {

using Runs = std::vector<std::tuple<Index, Index, Index>>;
using Preference = std::tuple<int, Index, bool>;  // A `Choice`, and whether to be matrix-free.
using Settings = std::tuple<double, double, double, std::optional<double>, Index>;

inline Layout layout_of(const Runs& runs) {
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

inline Controls controls_of(const Settings& settings) {
  const auto [tol, target, allowance, ceiling, max_iter] = settings;
  return {tol, target, allowance, ceiling, max_iter};
}

inline std::function<void()> watcher(nb::handle after_step) {
  if (after_step.is_none()) return {};
  return [after_step] {
    const Entered entered;
    call(after_step);
  };
}

template <class T>
View<T> starts_of(const std::optional<In>& starts, Index problems, const Layout& layout) {
  if (!starts) return {};
  return {data_of<T>(*starts, problems * layout.entries), problems, layout.entries};
}

template <class T>
void solve_alignments(const Input<T>& input, Wishes<T> wishes, const Preference& preference,
                      const Settings& settings, const Progress& progress, Team team,
                      const std::function<void()>& after_step) {
  const Plan plan(progress.points.rows, input.terms, input.factors.rows, input.factors.columns,
                  {Choice::Kind(std::get<0>(preference)), std::get<1>(preference)});
  const auto make = [&](Index first, Index last, Team own) {
    return std::make_unique<Alignment<T>>(input, plan, Span{first, last}, own, wishes);
  };
  keep_pages(sizeof(T) * input.factors.count * input.factors[0].size());
  solve(make, plan.group_size, controls_of(settings), progress, team, after_step);
}

inline void align(const In& factors, const In& weights, const Runs& runs, double shift,
                  bool first_order, bool in_units, const std::optional<In>& starts,
                  bool is_expendable, const Out& traces, const Settings& settings,
                  const Out& records, const Out& points, nb::handle after_step, Index threads,
                  const Preference& preference) {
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
                         std::get<2>(preference)};
    const Wishes<T> wishes{first_order, in_units, starts_of<T>(starts, problems, layout)};
    run(threads, [&](Team team) {
      solve_alignments(input, wishes, preference, settings, progress, team, watcher(after_step));
    });
  });
}

inline void saddle(const In& factors, const Runs& leading, const Runs& following, double power,
                   double shift, const std::optional<In>& starts, const Out& replies,
                   const Settings& settings, const Out& records, const Out& points,
                   nb::handle after_step, Index threads) {
  by_type(factors, [&]<class T>(T) {
    const Layout leader = layout_of(leading), follower = layout_of(following);
    const Progress progress = progress_of<T>(records, points);
    const Stack<T> stack = stack_of<T>(factors);
    require(stack.count == progress.points.rows && stack.rows == leader.dimension &&
            stack.columns == follower.dimension &&
            progress.points.columns == leader.entries * parts<T>);
    const View<T> answers{data_of<T>(replies, stack.count * follower.entries), stack.count,
                          follower.entries};
    const Game<T> game{
        leader, follower, stack, power, shift, starts_of<T>(starts, stack.count, leader), answers};
    const auto make = [&](Index problem, Index, Team) {
      return std::make_unique<Saddle<T>>(game, problem);
    };
    keep_pages(factors.nbytes());
    run(threads, [&](Team team) {
      solve(make, 1, controls_of(settings), progress, team, watcher(after_step));
    });
  });
}

inline void iterate(nb::handle problem, const Settings& settings, const Out& records,
                    const Out& points, nb::handle after_step) {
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

inline void make_states(const Runs& runs, const Out& points) {
  by_type(points, [&]<class T>(T) {
    const Layout layout = layout_of(runs);
    const View<T> rows = stack_of<T>(points)[0];
    require(rows.columns == layout.entries);
    run(1, [&](Team team) {
      team.for_each(rows.rows, [&](Index n) { layout.make_state(rows.row(n)); });
    });
  });
}

}  // namespace bures::python
