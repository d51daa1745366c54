/// A solver that adds up the time spent inside it.
#pragma once

#include <atomic>
#include <chrono>

#include <headrace/solvers/clp.hpp>

namespace bench {

class Stopwatch {
 public:
  explicit Stopwatch(std::atomic<double>& total) : total_{total} {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() {
    total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::atomic<double>& total_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Loading a problem into Clp and editing it there count as inside.
struct TimedClp {
  static constexpr bool gives_duals = true;
  std::atomic<double>* seconds;

  struct Loaded {
    decltype(headrace::Clp{}.load({})) problem;
    std::atomic<double>* seconds;

    void start_from(const headrace::lp::Basis& basis) {
      const Stopwatch watch{*seconds};
      problem.start_from(basis);
    }
    void update(const headrace::lp::ProblemView& view, const headrace::lp::Changes& changes) {
      const Stopwatch watch{*seconds};
      problem.update(view, changes);
    }
    [[nodiscard]] headrace::lp::Result solve() {
      const Stopwatch watch{*seconds};
      return problem.solve();
    }
  };

  [[nodiscard]] Loaded load(const headrace::lp::ProblemView& view) const {
    const Stopwatch watch{*seconds};
    return {headrace::Clp{}.load(view), seconds};
  }
  [[nodiscard]] headrace::lp::Result operator()(const headrace::lp::ProblemView& view) const {
    return load(view).solve();
  }
};

}  // namespace bench
