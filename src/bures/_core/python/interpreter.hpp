// Leaving and entering the Python interpreter.
#pragma once

#include <nanobind/nanobind.h>

#include "driver/team.hpp"

namespace bures::python {

namespace nb = nanobind;

// When the interpreter exits, it ends a daemon thread that asks for the GIL by unwinding its stack,
// which C++ would answer by aborting. Such a thread waits here for the process to end instead.
template <class Work>
[[gnu::noinline]] auto surviving_exit(Work work) {
  struct Guard {
    bool is_ending = true;
    ~Guard() {
      while (is_ending) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  try {
    auto result = work();
    guard.is_ending = false;
    return result;
  } catch (const std::exception&) {
    guard.is_ending = false;
    throw;
  }
}

template <class... Arguments>
nb::object call(nb::handle function, const Arguments&... arguments) {
  return surviving_exit([&] { return function(arguments...); });
}

// Holds the GIL for its lifetime, on any thread.
class Entered {
 public:
  Entered() : state_(surviving_exit(PyGILState_Ensure)) {}
  Entered(const Entered&) = delete;
  ~Entered() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_;
};

inline void raise_signals() {
  const Entered entered;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

// Runs work(team) without the GIL, and stops it if a signal's handler raises.
template <class Work>
void run(Index threads, Work work) {
  Cancellation cancellation(raise_signals);
  PyThreadState* state = PyEval_SaveThread();
  cancellation.attempt([&] { work(Team{cancellation, std::max<Index>(1, threads)}); });
  surviving_exit([&] { return PyEval_RestoreThread(state), true; });
  cancellation.finish();
}

}  // namespace bures::python
