// The diamond norms of a batch of maps.
#pragma once

#include "diamond/barrier.hpp"
#include "python/fields.hpp"

namespace bures::python {

inline void diamond_norms(const In& matrices, const std::optional<In>& signs, Index inputs,
                          nb::handle stopping, nb::handle known, nb::handle after_step,
                          Index threads) {
  using diamond::BarrierMethod, diamond::Number;
  const Stack<Number> maps = stack_of<Number>(matrices);
  const double* all_signs = signs ? data_of<double>(*signs, maps.count * maps.columns) : nullptr;
  const Progress progress = progress_of<Number>(known);
  require(inputs > 0 && maps.rows % inputs == 0 && progress.points.rows == maps.count &&
          progress.points.columns == 2 * inputs * inputs &&
          (signs ? maps.columns <= maps.rows : maps.columns == maps.rows));
  const Settings settings = settings_of(stopping);
  const auto report = callback_of(after_step);
  keep_pages(sizeof(Number) * maps[0].size());
  run(threads, [&](Team team) {
    std::vector<std::unique_ptr<BarrierMethod>> methods(maps.count);
    team.for_each(maps.count, [&](Index n) {
      const View<Number> best{reinterpret_cast<Number*>(progress.points.row(n)), inputs, inputs};
      auto method =
          std::make_unique<BarrierMethod>(maps[n], signs ? all_signs + n * maps.columns : nullptr,
                                          settings, progress.records[n], best, team.cancellation);
      // Unless a callback needs the whole batch, each problem runs to its end at once.
      for (; !report && method->is_open(); team.cancellation.check()) method->step();
      if (method->is_open()) methods[n] = std::move(method);
    });
    while (report) {
      report();
      std::erase_if(methods, [](const auto& method) { return !method || !method->is_open(); });
      if (methods.empty()) break;
      team.for_each(std::ssize(methods), [&](Index n) { methods[n]->step(); });
    }
  });
}

}  // namespace bures::python
