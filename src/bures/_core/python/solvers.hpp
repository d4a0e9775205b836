// The functions that run the driver.
#pragma once

#include "alignment.hpp"
#include "driver/driver.hpp"
#include "python/fields.hpp"
#include "renyi/saddle.hpp"

namespace bures::python {

template <class T>
void solve_alignments(const Input<T>& input, AlignmentOptions<T> options, KernelChoice choice,
                      const Settings& settings, const Progress& progress, Team team,
                      const std::function<void()>& after_step) {
  const KernelPlan plan(progress.points.rows, input.terms, input.factors.rows,
                        input.factors.columns, choice);
  const auto make = [&](Index first, Index last, Team own) {
    return std::make_unique<Alignment<T>>(input, plan, Span{first, last}, own, options);
  };
  keep_pages(sizeof(T) * input.factors.count * input.factors[0].size());
  solve(make, plan.group_size, settings, progress, team, after_step);
}

inline void align(const In& factors, const In& weights, nb::handle blocks, double shift,
                  bool first_order, bool in_units, double least_variance,
                  const std::optional<In>& starts, bool overwrite_input, nb::handle stopping,
                  nb::handle known, nb::handle after_step, Index threads, nb::handle chosen) {
  by_type(factors, [&]<class T>(T) {
    const Layout layout = layout_of(blocks);
    const Settings settings = settings_of(stopping);
    const Progress progress = progress_of<T>(known);
    const KernelChoice choice = choice_of(chosen);
    const Stack<T> stack = stack_of<T>(factors);
    const Index problems = progress.points.rows, terms = stack.count / problems;
    const Index stride = Index(weights.size()) == terms ? 0 : terms;
    require(stack.count == problems * terms && stack.rows == layout.dimension &&
            stack.columns <= stack.rows && progress.points.columns == layout.entries * parts<T>);
    const Buffer<double> traces(problems);
    const Input<T> input{.layout = layout,
                         .factors = stack,
                         .terms = terms,
                         .weights = {data_of<double>(weights, stride ? stack.count : terms),
                                     problems, terms, stride},
                         .traces = traces.data(),
                         .shift = shift,
                         .overwrite_input = overwrite_input && layout.most_copies == 1};
    AlignmentOptions<T> options{
        .first_order = first_order, .in_units = in_units, .least_variance = least_variance};
    if (starts)
      options.starts = {data_of<T>(*starts, problems * layout.entries), problems, layout.entries};
    const auto callback = callback_of(after_step);
    run(threads, [&](Team team) {
      solve_alignments(input, options, choice, settings, progress, team, callback);
    });
  });
}

inline void block_bounds(const In& factor, const In& point, nb::handle blocks, const In& rows,
                         nb::handle some_blocks, double shift, const Out& out) {
  by_type(factor, [&]<class T>(T) {
    const Layout layout = layout_of(blocks), part = layout_of(some_blocks);
    const View<T> whole = stack_of<T>(factor)[0], some = stack_of<T>(rows)[0];
    require(whole.rows == layout.dimension && some.rows == part.dimension &&
            whole.columns == some.columns && some.columns <= some.rows);
    T* reduced = data_of<T>(point, part.entries);
    double* bounds = data_of<double>(out, std::ssize(layout.blocks));
    run(1, [&](Team) {
      bound_each_block<T>(bounds, layout, whole, part.apply_adjoint(reduced, some), shift);
    });
  });
}

inline void saddle(const In& factors, nb::handle leading, nb::handle following, double power,
                   double shift, const Out& replies, nb::handle stopping, nb::handle known,
                   nb::handle after_step, Index threads) {
  by_type(factors, [&]<class T>(T) {
    const Layout leader = layout_of(leading), follower = layout_of(following);
    const Settings settings = settings_of(stopping);
    const Progress progress = progress_of<T>(known);
    const Stack<T> stack = stack_of<T>(factors);
    require(stack.count == progress.points.rows && stack.rows == leader.dimension &&
            stack.columns == follower.dimension &&
            progress.points.columns == leader.entries * parts<T>);
    const View<T> answers{data_of<T>(replies, stack.count * follower.entries), stack.count,
                          follower.entries};
    const SaddleData<T> data{leader, follower, stack, power, shift, answers};
    const auto make = [&](Index problem, Index, Team) {
      return std::make_unique<Saddle<T>>(data, problem);
    };
    keep_pages(factors.nbytes());
    const auto callback = callback_of(after_step);
    run(threads, [&](Team team) { solve(make, 1, settings, progress, team, callback); });
  });
}

inline void make_states(nb::handle blocks, const Out& points) {
  by_type(points, [&]<class T>(T) {
    const Layout layout = layout_of(blocks);
    const View<T> rows = stack_of<T>(points)[0];
    require(rows.columns == layout.entries);
    run(1, [&](Team team) {
      team.for_each(rows.rows, [&](Index n) { layout.make_state(rows.row(n)); });
    });
  });
}

}  // namespace bures::python
