/// Runs a policy forward over scenarios, and sums up what it did.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/engine.hpp>
#include <headrace/sddp/simulation.hpp>

namespace headrace::sddp::detail {

class Simulator {
 public:
  Simulator(const Engine& engine, const SimulationOptions& options)
      : engine_{engine}, options_{options} {
    if (options.scenarios < 1) fail("sddp: {} scenarios. Give 1 or more.", options.scenarios);
    double paths = 1;
    for (const StageProgram& stage : engine.stages)
      paths *= static_cast<double>(stage.openings.openings.size());
    every_path_ = paths <= options.scenarios;
    count_ = every_path_ ? static_cast<int>(paths) : options.scenarios;
  }

  [[nodiscard]] PolicySimulation run() const {
    const int lanes = std::min(count_, engine_.options.passes);
    const std::vector<Vector> results = engine_.options.executor.map(lanes, [&](int lane) {
      std::vector<StageSolver> solvers;
      for (std::size_t t = 0; t < engine_.stages.size(); ++t) {
        solvers.push_back(engine_.solver_for(t));
        solvers.back().load(engine_.pools[t], engine_.options.discount);
      }
      Vector out;
      for (int scenario = lane; scenario < count_; scenario += lanes) walk(solvers, scenario, out);
      return out;
    });
    PolicySimulation all{.inflows =
                             std::vector<inflow::InflowReport>(engine_.stages[0].sites.size())};
    std::vector<std::size_t> read(lanes);
    for (int scenario = 0; scenario < count_; ++scenario)
      unpack(results[scenario % lanes], read[scenario % lanes], scenario, all);
    all.margin = every_path_ ? 0 : margin_of(all.objectives, all.mean);
    return all;
  }

 private:
  /// Appends each stage's records, and then the probability, the cost, that of bought inflow, and
  /// each site's report.
  void walk(std::vector<StageSolver>& solvers, int scenario, Vector& out) const {
    headrace::detail::Random random{~options_.seed, static_cast<std::uint64_t>(scenario)};
    auto digits = static_cast<std::size_t>(scenario);
    Vector state = engine_.initial;
    Vector untouched = state;  // its lags are those of the inflow model alone
    std::vector<inflow::InflowReport> reports(engine_.stages[0].sites.size());
    double weight = every_path_ ? 1 : 1.0 / count_;
    double cost = 0;
    double bought = 0;
    for (const StageProgram& stage : engine_.stages) {
      const std::size_t count = stage.openings.openings.size();
      const std::size_t opening = every_path_ ? std::exchange(digits, digits / count) % count
                                              : opening_at(stage.openings, random.uniform());
      if (every_path_) weight *= stage.openings.probability(opening);
      StageSolver& solver = solvers[stage.index];
      lp::Result result = solver.decide(state, opening);
      cost += std::pow(engine_.options.discount, stage.index) * solver.stage_cost(result);
      for (std::size_t s = 0; s < reports.size(); ++s) {
        const StageProgram::Site& site = stage.sites[s];
        if (site.slack >= 0)
          bought += std::pow(engine_.options.discount, stage.index) * stage.base.cost[site.slack] *
                    result.values[site.slack];
        const double pure = stage.raw(s, untouched, opening);
        reports[s].add(1 / static_cast<double>(solvers.size()), site.treatment.method, pure,
                       stage.raw(s, state, opening),
                       site.slack < 0 ? 0 : result.values[site.slack]);
        for (std::size_t l = site.lags; l-- > 0;)
          untouched[site.first_lag + l] = l > 0 ? untouched[site.first_lag + l - 1] : pure;
      }
      state = solver.outgoing(result);
      if (stage.parts.records.empty()) continue;
      const Solution solution = stage.linear.solution(std::move(result));
      for (const auto& [name, expression] : stage.parts.records)
        out.push_back(solution.true_value(expression));
    }
    out.insert(out.end(), {weight, engine_.stages[0].sign * cost, bought});
    for (const inflow::InflowReport& report : reports)
      out.insert(out.end(), {report.bias, report.clamped, report.slack, report.imaginary});
  }

  void unpack(const Vector& in, std::size_t& at, int scenario, PolicySimulation& all) const {
    for (const StageProgram& stage : engine_.stages) {
      for (const auto& [name, expression] : stage.parts.records) {
        std::vector<Vector>& values = all.records[name];
        if (values.empty())
          values.assign(engine_.stages.size(), Vector(count_, headrace::detail::unknown));
        values[stage.index][scenario] = in[at++];
      }
    }
    const double weight = all.weights.emplace_back(in[at++]);
    all.mean += weight * all.objectives.emplace_back(in[at++]);
    all.inflow_cost += weight * in[at++];
    for (inflow::InflowReport& report : all.inflows) {
      for (double* field : {&report.bias, &report.clamped, &report.slack, &report.imaginary})
        *field += weight * in[at++];
    }
  }

  const Engine& engine_;
  SimulationOptions options_;
  bool every_path_ = false;
  int count_ = 0;
};

}  // namespace headrace::sddp::detail
