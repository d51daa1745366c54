/// The definitions of `robust/pool_routing.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/detail/pool_limits.hpp>
#include <headrace/robust/pool_routing.hpp>

namespace headrace::robust {

HEADRACE_INLINE Layout PoolRouting::layout() const {
  check();
  Layout made;
  for (int t = 0; t < steps(); ++t) {
    for (int k = 0; k < count(); ++k) {
      const PoolDam& dam = dams[k];
      const detail::StepLimits limits = detail::limits_at(dam, t);
      made.controls.insert(made.controls.end(), {{0, limits.max_turbine}, {0, infinity}});
      const auto name = [&](const char* what) {
        return fmt::format("{}.{}[{}]", dam.name, what, t);
      };
      made.requirements.push_back({name("storage"), limits.storage, alpha, limits.min_storage_alpha,
                                   limits.max_storage_alpha});
      made.requirements.push_back({name("outflow"), {.lower = limits.min_outflow}});
      made.requirements.push_back(
          {name("turbine_change"), {-limits.max_turbine_change, limits.max_turbine_change}});
    }
  }
  made.requirements.push_back({"the gain in total storage", {0, 0}});
  for (const Tributary& each : tributaries) made.series_names.push_back(each.name);
  return made;
}

HEADRACE_INLINE PoolRouting::State PoolRouting::simulate(std::span<const double> x,
                                                         std::span<const double> inflow) const {
  check_sizes(x.size(), inflow.size());
  State state{{x.begin(), x.end()}, std::vector<double>(x.size() / 2)};
  std::vector<double> gained(dams.size());
  for (int t = 0; t < steps(); ++t) {
    double* const net = &state.storage[turbine(t, 0) / 2];
    for (int k = 0; k < count(); ++k) {
      const double outflow = x[turbine(t, k)] + x[turbine(t, k) + 1];
      net[k] += local_inflow(inflow, t, k) - outflow;
      if (dams[k].downstream >= 0) net[dams[k].downstream] += outflow;
    }
    for (int k = 0; k < count(); ++k) {
      gained[k] += step * net[k];
      net[k] = dams[k].initial_storage + gained[k] - step * net[k] / 2;
    }
  }
  for (const double each : gained) state.gain += each;
  return state;
}

HEADRACE_INLINE double PoolRouting::objective(const State& state) const {
  double sum = 0;
  for (int t = 0; t < steps(); ++t) {
    for (int k = 0; k < count(); ++k) sum += price[t] * head(state, t, k) * state.x[turbine(t, k)];
  }
  return factor * sum;
}

HEADRACE_INLINE double PoolRouting::constraint(const State& state, int index) const {
  const int at = 2 * (index / 3);
  if (at == std::ssize(state.x)) return state.gain;
  if (index % 3 == 0) return state.storage[index / 3];
  if (index % 3 == 1) return state.x[at] + state.x[at + 1];
  return at < turbine(1, 0) ? 0 : state.x[at] - state.x[at - turbine(1, 0)];
}

// Backwards in time, adding up what a unit of storage is worth to the steps that follow.
HEADRACE_INLINE std::vector<double> PoolRouting::objective_gradient(const State& state) const {
  std::vector<double> slopes(state.x.size());
  std::vector<double> later(dams.size());
  for (int t = steps() - 1; t >= 0; --t) {
    const auto own = [&](int k) { return factor * price[t] * dams[k].c1 * state.x[turbine(t, k)]; };
    const auto worth = [&](int k) { return k < 0 ? 0 : step * (later[k] + own(k) / 2); };
    for (int k = 0; k < count(); ++k) {
      slopes[turbine(t, k) + 1] = worth(dams[k].downstream) - worth(k);
      slopes[turbine(t, k)] = slopes[turbine(t, k) + 1] + factor * price[t] * head(state, t, k);
    }
    for (int k = 0; k < count(); ++k) later[k] += own(k);
  }
  return slopes;
}

HEADRACE_INLINE std::vector<lp::Entry> PoolRouting::constraint_gradient(const State& state,
                                                                        int index) const {
  const int at = 2 * (index / 3);
  std::vector<lp::Entry> entries;
  if (at == std::ssize(state.x)) {
    for (int j = 0; j < at; ++j) {
      if (dams[j / 2 % count()].downstream < 0) entries.push_back({j, -step});
    }
    return entries;
  }
  if (index % 3 == 0) return storage_gradient(index / 3 / count(), index / 3 % count());
  if (index % 3 == 1) return {{at, 1}, {at + 1, 1}};
  if (at >= turbine(1, 0)) entries = {{at, 1}, {at - turbine(1, 0), -1}};
  return entries;
}

HEADRACE_INLINE std::vector<Bend> PoolRouting::objective_hessian(const State& /*state*/) const {
  std::vector<Bend> bends;
  for (int t = 0; t < steps(); ++t) {
    for (int k = 0; k < count(); ++k) {
      for (const auto [column, slope] : storage_gradient(t, k)) {
        bends.push_back(
            {turbine(t, k), column,
             (column == turbine(t, k) ? 2 : 1) * factor * price[t] * dams[k].c1 * slope});
      }
    }
  }
  return bends;
}

HEADRACE_INLINE std::vector<Bend> PoolRouting::constraint_hessian(const State& /*state*/,
                                                                  int /*index*/) const {
  return {};
}

HEADRACE_INLINE double PoolRouting::local_inflow(std::span<const double> inflow, int t,
                                                 int dam) const {
  if (tributaries.empty()) return dams[dam].tributary * inflow[t];
  double sum = 0;
  for (std::size_t i = 0; i < tributaries.size(); ++i)
    sum += tributaries[i].shares[dam] * inflow[i * price.size() + t];
  return sum;
}

HEADRACE_INLINE double PoolRouting::head(const State& state, int t, int k) const {
  return dams[k].c1 * state.storage[turbine(t, k) / 2] + dams[k].c2;
}

HEADRACE_INLINE std::vector<lp::Entry> PoolRouting::storage_gradient(int t, int dam) const {
  std::vector<lp::Entry> entries;
  for (int k = 0; k < count(); ++k) {
    const double way = k == dam ? -step : dams[k].downstream == dam ? step : 0;
    for (int u = 0; way != 0 && u <= t; ++u) {
      for (const int passage : {0, 1})
        entries.push_back({turbine(u, k) + passage, u < t ? way : way / 2});
    }
  }
  return entries;
}

HEADRACE_INLINE void PoolRouting::check() const {
  for (const PoolDam& dam : dams) {
    int at = dam.downstream;
    for (int hops = 0; at >= 0 && at < count() && hops < count(); ++hops) at = dams[at].downstream;
    if (at >= 0)
      headrace::detail::fail(
          "{}: its water runs in a loop, or to a dam that does not exist. Correct `downstream`.",
          dam.name);
    detail::check_limits(dam, steps());
  }
  check_shares();
  for (std::size_t i = 0; i < tributaries.size(); ++i) {
    const std::string& name = tributaries[i].name;
    if (name.empty())
      headrace::detail::fail("pool routing: tributary {} has no name. Give it one.", i + 1);
    for (std::size_t j = 0; j < i; ++j) {
      if (tributaries[j].name == name)
        headrace::detail::fail("{}: two tributaries have this name. Give each its own.", name);
    }
  }
}

HEADRACE_INLINE void PoolRouting::check_shares() const {
  using headrace::detail::fail;
  for (const Tributary& each : tributaries) {
    if (each.shares.size() != dams.size())
      fail(
          "{}: the tributary has {} share(s), for {} dam(s). Give one for each, and 0 where it "
          "does not enter.",
          each.name, each.shares.size(), dams.size());
    for (std::size_t k = 0; k < dams.size(); ++k) {
      if (!std::isfinite(each.shares[k]))
        fail("{}: the share of {} is {}. Give a finite number.", each.name, dams[k].name,
             each.shares[k]);
      if (dams[k].tributary != 0)
        fail(
            "{}: its `tributary` is {}, but the river lists its `tributaries`. Leave it at 0, and "
            "put the share in that list.",
            dams[k].name, dams[k].tributary);
    }
  }
}

HEADRACE_INLINE void PoolRouting::check_sizes(std::size_t controls, std::size_t inflows) const {
  using headrace::detail::fail;
  if (tributaries.empty() && inflows != price.size())
    fail(
        "pool routing: {} inflows for {} prices. Give one of each for each step, and list "
        "`tributaries` if there are several.",
        inflows, price.size());
  if (!tributaries.empty() && inflows != tributaries.size() * price.size())
    fail(
        "pool routing: {} inflows for {} tributaries and {} prices. Give all steps of each "
        "tributary, one tributary after another, as KarhunenLoeve::joint does.",
        inflows, tributaries.size(), price.size());
  if (controls < 2 * dams.size() * price.size())
    fail(
        "pool routing: {} control(s) for {} dam(s) and {} step(s). Give a turbine flow and a spill "
        "for each.",
        controls, dams.size(), price.size());
  check_shares();
}

}  // namespace headrace::robust
