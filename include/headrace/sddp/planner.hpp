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

/// Trains a policy for a multistage problem, and simulates, saves and loads it. One thread at a
/// time may use it.
class Planner {
 public:
  /// `build` is called once for each stage of the tree and each of its Markov states, and
  /// is not kept. Each LP gets a copy of the solver.
  /// @throws Error if the options are out of range or do not fit the tree, or the stages differ in
  /// their states or in their sense.
  template <DualSolver S>
    requires std::copy_constructible<S>
  Planner(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build, S solver,
          Options options = {})
      : Planner{tree, build, std::function<lp::Session()>{[own = std::move(solver)] {
                  return lp::Session{own};
                }},
                std::move(options)} {}

  /// Builds the stages in the same way, for a solver that is chosen at run time. `sessions` must
  /// return a new session each time. It is kept, and called from several threads.
  Planner(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build,
          std::function<lp::Session()> sessions, Options options = {});

  /// Takes over the stages and the cuts. `other` may then only be assigned to or destroyed.
  Planner(Planner&& other) noexcept;
  /// Drops this planner's stages and cuts, and takes over those of `other`.
  Planner& operator=(Planner&& other) noexcept;
  /// Frees the stages and their solvers. A `FutureValue` taken from it stays valid.
  ~Planner();

  /// Adds cuts to those that there are, until one of the `rules` holds. Unless it is cancelled or
  /// out of time, it ends with a short simulation, and warns if that disagrees with the bound.
  /// @throws InfeasibleError if no policy has a solution for every opening.
  /// @throws Error if a rule is out of range, or the problem is unbounded.
  TrainingResult train(const Training& rules = {});

  /// The number of iterations over all training of this policy.
  [[nodiscard]] int iterations() const;

  /// The latest bound: below the optimum if the stages minimize, and above it if they maximize. It
  /// is infinite while the cuts leave a stage unbounded.
  /// @throws Error if there has been no training.
  [[nodiscard]] double bound() const;

  /// The bound after each iteration.
  [[nodiscard]] std::vector<double> bounds() const;

  /// Runs the policy over scenarios of the tree, or over given ones.
  /// @throws Error if a given scenario does not fit.
  /// @throws InfeasibleError if a stage has no solution.
  [[nodiscard]] PolicySimulation simulate(const SimulationOptions& options = {}) const;

  /// The name of each state, in the order of every state vector. The user's states come first, then
  /// each site's lags, the latest first, and then the states that look-backs add, such as
  /// "reach.inflow[-1]".
  [[nodiscard]] std::vector<std::string> state_names() const;

  /// The state in which stage 0 begins, in the order of `state_names`.
  [[nodiscard]] const std::vector<double>& initial_state() const;

  /// A copy of the cuts that follow a stage, to end another model on. If the stage has several
  /// Markov states, name one. Later training does not change the copy.
  /// @throws Error if there is no such stage or state, or it has no cuts yet.
  [[nodiscard]] FutureValue future(int stage, std::optional<int> markov_state = {}) const;

  /// What the later stages will come to if `stage` ends in `state`, in the money of that stage. It
  /// is `future(stage, markov_state)(state)`, without a copy of the cuts.
  [[nodiscard]] double future_value(int stage, const std::vector<double>& state,
                                    std::optional<int> markov_state = {}) const;

  /// What one more unit of each state is worth if `stage` ends in `state`: the cost that it saves,
  /// or the profit that it adds. It is `future(stage, markov_state).water_values(state)`.
  [[nodiscard]] std::vector<double> water_values(int stage, const std::vector<double>& state,
                                                 std::optional<int> markov_state = {}) const;

  /// Writes the policy's cuts to a file. A failure, or a kill, leaves an earlier file whole.
  /// @throws Error if there has been no training, or the file cannot be written.
  void save(const std::filesystem::path& path) const;

  /// Replaces the cuts with those of a saved policy. The first stage and the initial state may have
  /// changed since. After any other change the file is refused, or else the bound is no longer
  /// certified.
  /// @throws Error if the file cannot be read, is no policy, or does not fit these stages.
  void load(const std::filesystem::path& path);

 private:
  [[nodiscard]] int node_of(int stage, std::optional<int> markov_state) const;

  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/planner.ipp>
#endif
