/// A cascade by steady pool routing, with exact derivatives: section 4 of McIntire and others
/// (2014).
///
///     S[t]    = S[0] + h (the net flow before t, and half of that in t)    the step's mean storage
///     revenue = factor x the sum of price x (c1 S + c2) x turbine flow
///
/// The controls are each dam's turbine flow and spill at each step. The parameters are one inflow
/// at each step, which every dam with a tributary receives.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/robust/system.hpp>

namespace headrace::robust {

struct PoolDam {
  std::string name{};
  int downstream = -1;   ///< an index into the dams
  double tributary = 0;  ///< the share of the inflow that it receives
  double c1 = 0;         ///< head = c1 storage + c2
  double c2 = 0;
  double max_storage = 0;
  double initial_storage = 0;
  double max_turbine = 0;
  double min_outflow = 0;
  double max_turbine_change = infinity;  ///< up or down, from the second step
};

struct PoolRouting {
  std::vector<PoolDam> dams{};
  std::vector<double> price{};
  double step = 1;    ///< h: the storage that a unit of flow adds in a step
  double factor = 1;  ///< from price, head and flow to money
  double alpha = 0.05;

  struct State {
    std::vector<double> x;
    std::vector<double> storage;  ///< the mean, by step and then by dam
    double gain = 0;              ///< of all storages together, by the end
  };

  /// The index of a turbine flow among the controls. The spill is the next.
  [[nodiscard]] int turbine(int t, int dam) const { return 2 * (t * count() + dam); }

  /// For each step and dam its storage, outflow and change. Last, the expected total storage.
  [[nodiscard]] Layout layout() const;

  [[nodiscard]] State simulate(std::span<const double> x, std::span<const double> inflow) const;

  [[nodiscard]] double objective(const State& state) const;

  [[nodiscard]] double constraint(const State& state, int index) const;

  /// Backwards in time, adding up what a unit of storage is worth to the steps that follow.
  [[nodiscard]] std::vector<double> objective_gradient(const State& state) const;

  [[nodiscard]] std::vector<lp::Entry> constraint_gradient(const State& state, int index) const;

  [[nodiscard]] std::vector<Bend> objective_hessian(const State& /*state*/) const;

  [[nodiscard]] std::vector<Bend> constraint_hessian(const State& /*state*/, int /*index*/) const;

 private:
  [[nodiscard]] int count() const { return static_cast<int>(dams.size()); }
  [[nodiscard]] int steps() const { return static_cast<int>(price.size()); }
  [[nodiscard]] double head(const State& state, int t, int k) const;

  [[nodiscard]] std::vector<lp::Entry> storage_gradient(int t, int dam) const;

  void check() const;
};

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/pool_routing.ipp>
#endif
