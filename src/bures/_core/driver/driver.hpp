// The one iteration loop.
#pragma once

#include "driver/team.hpp"
#include "driver/walk.hpp"

namespace bures {

// The walks of some problems that step together.
class Group {
 public:
  Group(std::unique_ptr<Problems> problems, Index first, Index last, const Controls& controls,
        const Progress& progress)
      : problems_(std::move(problems)) {
    walks_.reserve(last - first);
    for (Index problem = first; problem < last; ++problem)
      open_.push_back(&walks_.emplace_back(problem, controls, progress));
    problems_->start(trials_of(open_));
    for (Walk* walk : open_) walk->begin();
  }

  bool is_open() const { return !open_.empty(); }

  // One step of each open problem. A watched problem is certified at every step.
  void advance(bool is_watched) {
    if (!is_open()) return;
    problems_->step(trials_of(open_));
    due_.clear();
    for (Walk* walk : open_)
      if (walk->advance() || is_watched) due_.push_back(walk);

    if (!due_.empty()) problems_->bound(trials_of(due_));
    std::erase_if(due_, [](Walk* walk) { return !walk->certify(); });
    if (!due_.empty()) problems_->step(trials_of(due_));
    for (Walk* walk : due_) walk->take_exact_value();

    std::erase_if(open_, [](Walk* walk) { return !walk->is_open(); });
    for (Walk* walk : open_) walk->move_on(*problems_);
  }

 private:
  Trials trials_of(const std::vector<Walk*>& walks) {
    trials_.clear();
    for (Walk* walk : walks) trials_.push_back(&walk->trial);
    return trials_;
  }

  std::unique_ptr<Problems> problems_;
  std::vector<Walk> walks_;
  std::vector<Walk*> open_, due_;
  std::vector<Trial*> trials_;
};

// Makes the problems from `first` to before `last`, which may use the team.
using MakeProblems = std::function<std::unique_ptr<Problems>(Index first, Index last, Team)>;

// Iterates until every problem's bounds meet, or its steps run out.
inline void solve(const MakeProblems& make, Index group_size, const Controls& controls,
                  const Progress& progress, Team team, const std::function<void()>& after_step) {
  const Index problems = progress.points.rows, count = divide_up(problems, group_size);
  const auto make_group = [&](Index index) {
    const Index first = index * group_size, last = std::min(problems, first + group_size);
    return std::make_unique<Group>(make(first, last, team.share(count)), first, last, controls,
                                   progress);
  };
  // Unless someone watches the whole batch, each group runs to its end while it is in the cache.
  if (!after_step)
    return team.for_each(count, [&](Index index) {
      for (const auto group = make_group(index); group->is_open(); group->advance(false))
        team.watch.check();
    });

  std::vector<std::unique_ptr<Group>> groups(count);
  team.for_each(count, [&](Index index) { groups[index] = make_group(index); });
  while (std::ranges::any_of(groups, &Group::is_open)) {
    team.for_each(count, [&](Index index) { groups[index]->advance(true); });
    after_step();
  }
}

}  // namespace bures
