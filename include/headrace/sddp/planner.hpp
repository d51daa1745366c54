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
#include <headrace/sddp/options.hpp>
#include <headrace/sddp/simulation.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp {

namespace detail {
class Engine;
struct Cut;
struct StoredPolicy;
}  // namespace detail

class Planner {
 public:
  /// `build` is called once for each stage of the tree. Each LP gets a copy of the solver.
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
  TrainingResult train(const Training& rules = {});

  [[nodiscard]] int iterations() const;

  [[nodiscard]] double bound() const;

  [[nodiscard]] PolicySimulation simulate(const SimulationOptions& options = {}) const;

  /// The user's states, and then each site's lags, the latest first.
  [[nodiscard]] std::vector<std::string> state_names() const;

  [[nodiscard]] const std::vector<double>& initial_state() const;

  /// What the later stages will come to if `stage` ends in `state`, in the money of that stage.
  [[nodiscard]] double future_value(int stage, const std::vector<double>& state) const;

  /// What one more unit of each state is worth there: the cost that it saves, or the profit it
  /// adds.
  [[nodiscard]] std::vector<double> water_values(int stage, const std::vector<double>& state) const;

  /// A failure, or a kill, leaves an earlier file whole.
  void save(const std::filesystem::path& path) const;

  /// Replaces the cuts. The first stage and the initial state may have changed since, but no other.
  void load(const std::filesystem::path& path);

 private:
  [[nodiscard]] double sign() const;
  [[nodiscard]] static double mean(const std::vector<double>& values);

  void check(const Training& rules) const;

  /// Clocks and callbacks differ between ranks, so all stop if any wants to.
  [[nodiscard]] std::optional<Stop> agree(bool cancel, bool late) const;

  [[nodiscard]] bool stalled(const Training& rules) const;

  /// The earlier half of the passes was made by a worse policy, and is left out.
  [[nodiscard]] bool gap_closed(const std::vector<double>& sampled, double gap) const;

  /// Whether a site's inflow can be clamped while it depends on a lag, by the least that it can be.
  [[nodiscard]] bool clamps_a_lag(std::size_t s) const;

  void add_warnings(TrainingResult& result) const;

  /// Simulates the policy, at no more cost than the `passes` of its training, and compares the
  /// bound.
  void check_policy(TrainingResult& result, int passes) const;

  /// What an objective of zero counts as, beside the largest cut.
  [[nodiscard]] double bound_noise() const;

  /// Only states cross from stage to stage, and a table of one may be approximated.
  void warn_of_look_backs(TrainingResult& result) const;

  [[nodiscard]] const detail::Cut* cut_at(int stage, const std::vector<double>& state) const;

  [[nodiscard]] detail::StoredPolicy description() const;

  /// A stage's cost from three states that were visited, with three of its cuts to give water a
  /// value. Unlike a hash of its matrix, that stays the same when a later release writes the same
  /// LP differently.
  [[nodiscard]] double probe(std::size_t t, const detail::StoredPolicy& policy) const;

  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/planner.ipp>
#endif
