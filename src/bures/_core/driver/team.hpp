// Sharing work among threads that can all be stopped. No thread outlives its piece of work, so
// there is nothing for a fork or the interpreter's exit to trip over.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <thread>
#include <vector>

#include "algebra/numbers.hpp"

namespace bures {

// Stops all threads of a call when one of them fails, or when the user interrupts it.
class Cancellation {
 public:
  struct Stopped {};
  static constexpr std::chrono::milliseconds period{50};

  // `poll` runs on this thread now and then, and throws to stop the call.
  explicit Cancellation(void (*poll)()) : poll_(poll) {}

  void check() {
    if (stopped_) throw Stopped{};
    if (std::this_thread::get_id() != caller_ || Clock::now() < due_) return;
    poll_();
    due_ = Clock::now() + period;
  }

  // Runs the work, and keeps the first exception of any thread for `finish`.
  template <class Work>
  void attempt(Work&& work) {
    try {
      work();
    } catch (const Stopped&) {
    } catch (const std::exception&) {
      if (!stopped_.exchange(true)) failure_ = std::current_exception();
    }
  }

  void finish() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  void (*poll_)();
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point due_ = Clock::now() + period;
  std::atomic<bool> stopped_ = false;
  std::exception_ptr failure_;
};

struct Team {
  Cancellation& cancellation;
  Index threads;

  // The team that each of `count` tasks has to itself.
  Team share(Index count) const { return {cancellation, std::max<Index>(1, threads / count)}; }

  void for_each(Index count, const std::function<void(Index)>& task) const {
    if (count == 1) return task(0);
    std::atomic<Index> next = 0;
    const auto work = [&] {
      cancellation.attempt([&] {
        for (Index index; (index = next++) < count; task(index)) cancellation.check();
      });
    };
    std::vector<std::future<void>> helpers;
    try {
      while (std::ssize(helpers) + 1 < std::min(threads, count))
        helpers.push_back(std::async(std::launch::async, work));
    } catch (const std::system_error&) {  // The system has no more threads; fewer will do.
    }
    work();
    for (const auto& helper : helpers)
      while (helper.wait_for(Cancellation::period) == std::future_status::timeout)
        cancellation.attempt([&] { cancellation.check(); });
    cancellation.check();
  }

  // Covers [0, count) by calls of task(first, last), for items that each cost about `work`.
  void for_spans(Index count, Index work, const std::function<void(Index, Index)>& task) const {
    const Index span = divide_up(1 << 19, work + 64);
    for_each(divide_up(count, span),
             [&](Index index) { task(index * span, std::min(count, (index + 1) * span)); });
  }
};

}  // namespace bures
