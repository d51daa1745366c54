/// A dam's limits at one step, and the checks of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/robust/pool_dam.hpp>

namespace headrace::robust::detail {

struct StepLimits {
  Interval storage{};
  double max_turbine = 0;
  double min_outflow = 0;
  double max_turbine_change = 0;
  std::optional<double> min_storage_alpha{};
  std::optional<double> max_storage_alpha{};
};

/// The dam must have passed `check_limits`.
[[nodiscard]] inline StepLimits limits_at(const PoolDam& dam, int t) {
  const auto at = [t]<class Value>(const std::vector<double>& list, Value constant) {
    return list.empty() ? constant : Value{list[t]};
  };
  const PoolLimits& lists = dam.by_step;
  return {{at(lists.min_storage, dam.min_storage), at(lists.max_storage, dam.max_storage)},
          at(lists.max_turbine, dam.max_turbine),
          at(lists.min_outflow, dam.min_outflow),
          at(lists.max_turbine_change, dam.max_turbine_change),
          at(lists.min_storage_alpha, dam.min_storage_alpha),
          at(lists.max_storage_alpha, dam.max_storage_alpha)};
}

/// The values that a kind of limit may take.
struct LimitRule {
  bool (*holds)(double);
  const char* remedy;
};

/// Checks the list, or if it is empty the constant.
inline void check_limit(const PoolDam& dam, const char* what, std::optional<double> constant,
                        const std::vector<double>& list, int steps, LimitRule rule) {
  using headrace::detail::fail;
  if (list.empty()) {
    if (constant && !rule.holds(*constant))
      fail("{}: {} is {}. Give {}.", dam.name, what, *constant, rule.remedy);
    return;
  }
  if (std::cmp_not_equal(list.size(), steps))
    fail("{}: by_step.{} has {} value(s), for {} step(s). Give one for each price, or none.",
         dam.name, what, list.size(), steps);
  for (int t = 0; t < steps; ++t) {
    if (!rule.holds(list[t]))
      fail("{}: by_step.{} is {} at step {}. Give {}.", dam.name, what, list[t], t, rule.remedy);
  }
}

inline void check_limits(const PoolDam& dam, int steps) {
  using headrace::detail::fail;
  const LimitRule least{[](double x) { return x < infinity; }, "a number, or -infinity for none"};
  const LimitRule most{[](double x) { return x > -infinity; }, "a number, or infinity for none"};
  const LimitRule size{[](double x) { return x >= 0; }, "zero or more"};
  const LimitRule chance{[](double x) { return x > 0 && x < 1; }, "a chance between 0 and 1"};
  const PoolLimits& lists = dam.by_step;
  check_limit(dam, "min_storage", dam.min_storage, lists.min_storage, steps, least);
  check_limit(dam, "max_storage", dam.max_storage, lists.max_storage, steps, most);
  check_limit(dam, "max_turbine", dam.max_turbine, lists.max_turbine, steps, size);
  check_limit(dam, "min_outflow", dam.min_outflow, lists.min_outflow, steps, least);
  check_limit(dam, "max_turbine_change", dam.max_turbine_change, lists.max_turbine_change, steps,
              size);
  check_limit(dam, "min_storage_alpha", dam.min_storage_alpha, lists.min_storage_alpha, steps,
              chance);
  check_limit(dam, "max_storage_alpha", dam.max_storage_alpha, lists.max_storage_alpha, steps,
              chance);
  for (int t = 0; t < steps; ++t) {
    if (const Interval storage = limits_at(dam, t).storage; storage.empty())
      fail(
          "{}: at step {}, min_storage is {} and max_storage only {}. Lower the first, or raise "
          "the second.",
          dam.name, t, storage.lower, storage.upper);
  }
  // A limit by step may ask for a pool to be filled or drawn down from the start.
  Interval start;
  if (lists.min_storage.empty()) start.lower = dam.min_storage;
  if (lists.max_storage.empty()) start.upper = dam.max_storage;
  if (!std::isfinite(dam.initial_storage) || !start.contains(dam.initial_storage))
    fail(
        "{}: initial_storage is {}. Give a finite number from min_storage to max_storage ({} to "
        "{}).",
        dam.name, dam.initial_storage, start.lower, start.upper);
}

}  // namespace headrace::robust::detail
