/// A dam of `PoolRouting`, with its limits: equations 65 to 67, 69 and 70 of McIntire and others
/// (2014).
///
/// The limits on storage apply to each step's mean storage, and not to that at its end.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <headrace/core/number.hpp>

namespace headrace::robust {

/// The limits of a dam that change from step to step. Each list is empty, or has a value for each
/// step. It then replaces the member of `PoolDam` that has its name.
struct PoolLimits {
  /// The least mean storage in each step. `-infinity` is no limit.
  std::vector<double> min_storage{};
  /// The most mean storage in each step. `infinity` is no limit.
  std::vector<double> max_storage{};
  /// The most turbine flow in each step. 0 is an outage.
  std::vector<double> max_turbine{};
  /// The least sum of turbine flow and spill in each step.
  std::vector<double> min_outflow{};
  /// The most by which each step's turbine flow may differ from that of the step before. The first
  /// step has none before it, so its value limits nothing.
  std::vector<double> max_turbine_change{};
  /// The chance with which each step's storage may fall below its least.
  std::vector<double> min_storage_alpha{};
  /// The chance with which each step's storage may rise above its most.
  std::vector<double> max_storage_alpha{};
};

/// One dam and its pool. Any units will do that `PoolRouting::step` and `factor` connect.
struct PoolDam {
  /// It begins the names of the dam's requirements, and its errors.
  std::string name{};
  /// The index of the dam that receives its outflow in the same step, or -1 if none does.
  int downstream = -1;
  /// The share that it receives of the river's one inflow. It must be 0 if the river lists its
  /// `tributaries`.
  double tributary = 0;
  /// The rise in head for each unit of storage: head = c1 storage + c2.
  double c1 = 0;
  /// The head at no storage.
  double c2 = 0;
  /// The most mean storage in a step. `infinity` is no limit.
  double max_storage = 0;
  /// The storage before the first step. It must keep `min_storage` and `max_storage`, but may lie
  /// outside those that are given `by_step`.
  double initial_storage = 0;
  /// The most turbine flow, zero or more. Spill has no limit.
  double max_turbine = 0;
  /// The least sum of turbine flow and spill.
  double min_outflow = 0;
  /// The most by which turbine flow may change in a step, up or down, from the second step on.
  double max_turbine_change = infinity;
  /// The least mean storage in a step. `-infinity` is no limit.
  double min_storage = 0;
  /// The chance with which a step's storage may fall below its least, between 0 and 1. By default,
  /// the river's `alpha`.
  std::optional<double> min_storage_alpha{};
  /// The chance with which a step's storage may rise above its most, between 0 and 1. By default,
  /// the river's `alpha`.
  std::optional<double> max_storage_alpha{};
  /// Those of the limits and chances above that change from step to step.
  PoolLimits by_step{};
};

}  // namespace headrace::robust
