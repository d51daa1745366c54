/// Plans over many stages under uncertain inflow, by stochastic dual dynamic programming.
///
///     hr::sddp::Planner planner{tree, [&](hr::sddp::Stage& stage) { ... }, hr::Clp{}};
///     const double bound = planner.train().bound;
///     const double cost = planner.simulate().mean;
///
/// Each stage sees its opening before it decides, and is linearized once. One thread at a time may
/// use a planner, which runs its own on the executor.
#pragma once

#include <concepts>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/io/file.hpp>
#include <headrace/sddp/future_value.hpp>
#include <headrace/sddp/options.hpp>
#include <headrace/sddp/simulation.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp {

namespace detail {
class Engine;
}  // namespace detail

class Planner {
 public:
  /// `build` is called once for each stage of the tree and each of its Markov states, and
  /// is not kept. Each LP gets a copy of the solver.
  template <DualSolver S>
    requires std::copy_constructible<S>
  Planner(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build, S solver,
          Options options = {})
      : Planner{tree, build, std::function<lp::Session()>{[solver] { return lp::Session{solver}; }},
                std::move(options)} {}

  /// For a solver that is chosen at run time. `sessions` is called from several threads.
  Planner(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build,
          std::function<lp::Session()> sessions, Options options = {});

  Planner(Planner&& other) noexcept;
  Planner& operator=(Planner&& other) noexcept;
  ~Planner();

  /// Goes on from the cuts that there are. Unless it is cancelled or out of time, it ends with a
  /// short simulation, and warns if that disagrees with the bound.
  /// @throws InfeasibleError if no policy has a solution for every opening, and Error if the
  /// problem is unbounded.
  TrainingResult train(const Training& rules = {});

  [[nodiscard]] int iterations() const;

  /// It is infinite while the cuts leave a stage unbounded.
  /// @throws Error before any training.
  [[nodiscard]] double bound() const;

  /// The bound after each iteration.
  [[nodiscard]] std::vector<double> bounds() const;

  /// @throws Error if a given scenario does not fit, and InfeasibleError if a stage has no
  /// solution.
  [[nodiscard]] PolicySimulation simulate(const SimulationOptions& options = {}) const;

  /// The user's states, then each site's lags, the latest first, and then the states that
  /// look-backs add, such as "reach.inflow[-1]".
  [[nodiscard]] std::vector<std::string> state_names() const;

  [[nodiscard]] const std::vector<double>& initial_state() const;

  /// What follows a stage, to end another model on. A stage with several Markov states needs one
  /// named. Later training does not change it.
  /// @throws Error if there is no such stage or state, or it has no cuts yet.
  [[nodiscard]] FutureValue future(int stage, std::optional<int> markov_state = {}) const;

  /// What the later stages will come to if `stage` ends in `state`, in the money of that stage. It
  /// is `future(stage, markov_state)(state)`, without a copy of the cuts.
  [[nodiscard]] double future_value(int stage, const std::vector<double>& state,
                                    std::optional<int> markov_state = {}) const;

  /// What one more unit of each state is worth there: the cost that it saves, or the profit it
  /// adds.
  [[nodiscard]] std::vector<double> water_values(int stage, const std::vector<double>& state,
                                                 std::optional<int> markov_state = {}) const;

  /// A failure, or a kill, leaves an earlier file whole.
  void save(const std::filesystem::path& path) const;

  /// Replaces the cuts. The first stage and the initial state may have changed since. After any
  /// other change the file is refused, or else the bound is no longer certified.
  void load(const std::filesystem::path& path);

 private:
  [[nodiscard]] int node_of(int stage, std::optional<int> markov_state) const;

  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/planner.ipp>
#endif
