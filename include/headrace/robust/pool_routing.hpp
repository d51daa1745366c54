/// A cascade by steady pool routing, with exact derivatives: section 4 of McIntire and others
/// (2014).
///
///     net flow = the dam's shares of the tributaries + the outflows from above - its own outflow
///     S[t]     = S[0] + h (the net flow before t, and half of that in t)   the step's mean storage
///     revenue  = factor x the sum of price x (c1 S + c2) x turbine flow
///
/// The controls are each dam's turbine flow and spill at each step. The parameters are the inflows:
/// all steps of the first tributary, then all of the second, as `inflow::KarhunenLoeve::joint`
/// gives them. The expected storage of all pools together must end where it began.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/robust/pool_dam.hpp>
#include <headrace/robust/system.hpp>

namespace headrace::robust {

/// An uncertain inflow, and where it enters: a row of the matrix A_ext in the paper's equation 55.
struct Tributary {
  /// Its own name. If the uncertainty names its series, this must be the name in the same place.
  std::string name{};
  /// For each dam, the multiple of the inflow that enters its pool: usually 1 for one dam, and 0
  /// for the rest. They need not add up to 1, and a negative one is a withdrawal.
  std::vector<double> shares{};
};

/// The cascade, as a `TwiceDifferentiable` system. Water reaches the next pool in the same step.
struct PoolRouting {
  /// The dams, in any order. Several may flow into one.
  std::vector<PoolDam> dams{};
  /// The price at each step. Its length is the number of steps.
  std::vector<double> price{};
  /// h: the storage that a unit of flow adds in a step.
  double step = 1;
  /// Turns price x head x turbine flow into money.
  double factor = 1;
  /// The chance with which each limit on storage may be broken, unless its dam says otherwise.
  double alpha = 0.05;
  /// The inflows, in the order of the parameters. With none, there is one inflow, of which each dam
  /// receives its share `PoolDam::tributary`.
  std::vector<Tributary> tributaries{};

  /// One simulation.
  struct State {
    /// The controls that were simulated.
    std::vector<double> x;
    /// The mean storage, by step and then by dam.
    std::vector<double> storage;
    /// What all storages together have gained by the end.
    double gain = 0;
  };

  /// The index of a turbine flow among the controls. The spill is the next.
  [[nodiscard]] int turbine(int t, int dam) const { return 2 * (t * count() + dam); }

  /// The requirements are, for each step and dam, its storage, outflow and change of turbine flow.
  /// The last is the expected gain in total storage.
  /// @throws Error if the dams form a loop, a limit is out of range, or a list has the wrong
  /// length.
  [[nodiscard]] Layout layout() const;

  /// Routes the controls `x` and one set of inflows, whether or not they keep the limits.
  /// @throws Error unless there are two controls for each dam and step, an inflow for each
  /// tributary and step, and a share for each tributary and dam.
  [[nodiscard]] State simulate(std::span<const double> x, std::span<const double> inflow) const;

  /// The revenue.
  [[nodiscard]] double objective(const State& state) const;

  /// The value of the requirement at `index` in `layout()`.
  [[nodiscard]] double constraint(const State& state, int index) const;

  /// The revenue's derivative by each control, with the effect of storage on later heads.
  [[nodiscard]] std::vector<double> objective_gradient(const State& state) const;

  /// A requirement's derivatives by the controls that it depends on.
  [[nodiscard]] std::vector<lp::Entry> constraint_gradient(const State& state, int index) const;

  /// The revenue's second derivatives, which are the same in every state.
  [[nodiscard]] std::vector<Bend> objective_hessian(const State& /*state*/) const;

  /// Always empty, since the requirements are linear in the controls.
  [[nodiscard]] std::vector<Bend> constraint_hessian(const State& /*state*/, int /*index*/) const;

 private:
  [[nodiscard]] int count() const { return static_cast<int>(dams.size()); }
  [[nodiscard]] int steps() const { return static_cast<int>(price.size()); }
  [[nodiscard]] double local_inflow(std::span<const double> inflow, int t, int dam) const;
  [[nodiscard]] double head(const State& state, int t, int k) const;

  [[nodiscard]] std::vector<lp::Entry> storage_gradient(int t, int dam) const;

  void check() const;
  void check_shares() const;
  void check_sizes(std::size_t controls, std::size_t inflows) const;
};

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/pool_routing.ipp>
#endif
