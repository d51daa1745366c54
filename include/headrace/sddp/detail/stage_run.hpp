/// One stage of a simulation: its decision by the LP or by refinement, and what truly comes of
/// that.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/lanes.hpp>
#include <headrace/sddp/simulation.hpp>

namespace headrace::sddp::detail {

/// Where a scenario is at one stage.
struct Visit {
  int node = 0;
  Vector opening{};
  SharedProgram program{};
};

struct StageResult {
  double cost = 0;  ///< as claimed
  double true_cost = 0;
  Vector state{};
  Vector bought{};  ///< at each site
  Vector records{};
  std::vector<BrokenLimit> broken{};
  bool unsettled = false;
};

/// All that it is given must outlive it.
class StageRun {
 public:
  StageRun(const Study& study, const SimulationOptions& options, const Visit& visit,
           const Vector& state)
      : study_{study},
        options_{options},
        visit_{visit},
        node_{study.nodes[visit.node]},
        state_{state} {}

  /// None, if the stage has no solution.
  [[nodiscard]] std::optional<StageResult> run(Lane& lane) {
    std::optional<StageResult> result =
        run_with(lane.solver(visit_.node, visit_.program), node_.future);
    if (result || node_.future.limits.empty()) return result;

    // A scenario may be kinder than the worst opening, so it goes on from as safe a state as it
    // can.
    const std::optional<Future> looser =
        loosened(study_.sessions(), *visit_.program, node_.future, state_, visit_.opening);
    if (!looser) return std::nullopt;
    StageSolver solver{study_.sessions};
    solver.load(visit_.program, *looser);
    result = run_with(solver, *looser);
    if (!result) return std::nullopt;
    const double excess = node_.future.excess(result->state);
    if (excess > limit_tolerance)
      result->broken.push_back(
          {later_stages, node_.model.parts.model->timeline().size() - 1, excess, excess,
           "later stages: some later opening has no solution from the state that is left"});
    return result;
  }

 private:
  /// How far the states may go if the cuts leave the stage unbounded, in their sizes.
  static constexpr double reach = 10;

  /// An LP that is the stage itself needs no refining.
  [[nodiscard]] bool refines() const {
    return options_.refine && (visit_.program->approximate || visit_.program->corrected);
  }

  [[nodiscard]] std::optional<StageResult> run_with(StageSolver& solver,
                                                    const Future& future) const {
    lp::Result answer = solver.decide(state_, visit_.opening, reach);
    if (solver.boxed) fail("{}: the cuts leave it unbounded. Train for longer.", node_.model.name);
    std::optional<StageResult> result =
        refines() ? refined(future, lean_of(solver, answer)) : std::nullopt;
    return result ? result : decided(solver, std::move(answer));
  }

  /// A cost too small to matter beside the LP's objective. It breaks ties as training did, so
  /// that refinement does not waste water wherever the cuts are level.
  [[nodiscard]] DynamicSum lean_of(const StageSolver& solver, const lp::Result& answer) const {
    constexpr double share = 1e-5;  // of the objective's terms, for the whole size of the states
    const lp::Problem& base = visit_.program->base;
    double terms = 0;
    for (std::size_t j = 0; j < answer.values.size(); ++j)
      terms += std::abs(base.cost[j] * answer.values[j]);
    if (terms == 0) terms = sizes_of(base).price * sizes_of(base).amount;
    DynamicSum cost;
    const Vector& lean = solver.lean();
    const std::size_t own = (std::min)(lean.size(), node_.model.parts.states.size());
    double whole = 0;
    for (std::size_t i = 0; i < own; ++i) whole += std::abs(lean[i]) * node_.model.sizes[i];
    for (std::size_t i = 0; whole > 0 && i < own; ++i)
      cost -= share * terms * lean[i] / whole * (node_.model.states[i].out - state_[i]);
    return cost;
  }

  [[nodiscard]] std::optional<StageResult> decided(const StageSolver& solver,
                                                   lp::Result answer) const {
    const StageProgram& program = *visit_.program;
    if (answer.status != Status::optimal) return std::nullopt;
    StageResult result{solver.stage_cost(answer), solver.stage_cost(answer),
                       solver.outgoing(answer)};
    for (const int slack : program.slacks)
      result.bought.push_back(slack < 0 ? 0 : answer.values[slack]);
    const bool replays = options_.replay || options_.refine;
    if (program.approximate || program.corrected) result.true_cost = headrace::detail::unknown;
    if (!replays && node_.model.parts.records.empty()) return result;

    for (Vector* rates : {&answer.duals, &answer.reduced_costs}) {
      for (double& rate : *rates) rate = program.sign * rate + 0.0;
    }
    const Solution solution = program.linear.solution(std::move(answer));
    if (replays) {
      result.unsettled = refines();
      replay(node_.model.model_at(state_, visit_.opening), solution, result);
      return result;
    }
    for (const Record& record : node_.model.parts.records)
      result.records.push_back(record.constraint ? solution.dual(*record.constraint)
                                                 : solution.true_value(record.expression));
    return result;
  }

  /// None, if refinement finds no schedule.
  [[nodiscard]] std::optional<StageResult> refined(const Future& future,
                                                   const DynamicSum& lean) const {
    const Model own = node_.model.model_at(state_, visit_.opening);
    Model model = own;
    std::vector<DynamicSum> left;
    left.reserve(state_.size());
    for (const State& state : node_.model.states) left.emplace_back(state.out);
    const Scalar beyond =
        add_cuts(model, left, future, future.cuts.rows(), future.believed(state_));
    const DynamicSum added = add_cost(model, future.discount * beyond + lean);
    lp::Session session = options_.sessions ? options_.sessions() : study_.sessions();
    const Solution solution = model.solve(session, *options_.refine);
    if (!solution.has_values()) return std::nullopt;
    StageResult result{.cost = study_.sign() * (solution.objective() - solution.value(added)),
                       .unsettled = solution.status() != Status::optimal};
    for (const std::optional<SiteInStage>& site : node_.model.parts.sites)
      result.bought.push_back(site->slack ? solution.value(*site->slack) : 0);
    replay(own, solution, result);
    return result;
  }

  void replay(const Model& model, const Solution& solution, StageResult& result) const {
    const Simulation truth = model.simulate(solution);
    result.true_cost = study_.sign() * truth.objective();
    result.state.clear();
    for (const State& state : node_.model.states)
      result.state.push_back(truth.value(state.formula));
    for (const Record& record : node_.model.parts.records) {
      result.records.push_back(!record.constraint     ? truth.value(record.expression)
                               : solution.has_duals() ? solution.dual(*record.constraint)
                                                      : headrace::detail::unknown);
    }
    // Refinement keeps a limit that has a table in it only to its tolerance.
    constexpr double plain_tolerance = 1e-6;
    result.broken =
        truth.broken_limits(options_.refine ? options_.refine->tolerance : plain_tolerance);
    std::erase_if(result.broken, [](const BrokenLimit& limit) { return limit.name == handed_on; });
  }

  const Study& study_;
  const SimulationOptions& options_;
  const Visit& visit_;
  const Node& node_;
  const Vector& state_;
};

}  // namespace headrace::sddp::detail
