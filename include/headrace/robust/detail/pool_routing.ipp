/// The definitions of `robust/pool_routing.hpp`.
#pragma once

#include <span>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/pool_routing.hpp>

namespace headrace::robust {

HEADRACE_INLINE Layout PoolRouting::layout() const {
  check();
  Layout made;
  for (int t = 0; t < steps(); ++t) {
    for (const PoolDam& dam : dams) {
      made.controls.insert(made.controls.end(), {{0, dam.max_turbine}, {0, infinity}});
      const auto name = [&](const char* what) {
        return fmt::format("{}.{}[{}]", dam.name, what, t);
      };
      made.requirements.push_back({name("storage"), {0, dam.max_storage}, alpha});
      made.requirements.push_back({name("outflow"), {.lower = dam.min_outflow}});
      made.requirements.push_back(
          {name("turbine_change"), {-dam.max_turbine_change, dam.max_turbine_change}});
    }
  }
  made.requirements.push_back({"the gain in total storage", {0, 0}});
  return made;
}

HEADRACE_INLINE PoolRouting::State PoolRouting::simulate(std::span<const double> x,
                                                         std::span<const double> inflow) const {
  if (inflow.size() != price.size())
    headrace::detail::fail(
        "pool routing: {} inflows for {} prices. Give one of each for each step.", inflow.size(),
        price.size());
  State state{{x.begin(), x.end()}, std::vector<double>(x.size() / 2)};
  std::vector<double> gained(dams.size());
  for (int t = 0; t < steps(); ++t) {
    double* const net = &state.storage[turbine(t, 0) / 2];
    for (int k = 0; k < count(); ++k) {
      const double outflow = x[turbine(t, k)] + x[turbine(t, k) + 1];
      net[k] += dams[k].tributary * inflow[t] - outflow;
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
    if (!(dam.max_turbine >= 0 && dam.initial_storage >= 0 &&
          dam.initial_storage <= dam.max_storage)) {
      headrace::detail::fail(
          "{}: max_turbine is negative, or initial_storage is not from 0 to max_storage. Correct "
          "it.",
          dam.name);
    }
  }
}

}  // namespace headrace::robust
