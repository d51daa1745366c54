/// A stage as an LP that is built once. Each solve patches the columns that hold the incoming state
/// and the opening, and starts from the last basis. Everything here is a minimization.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/cuts.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp::detail {

/// What does not change, and all threads share.
struct StageProgram {
  struct Site {
    inflow::Treatment treatment{};
    std::vector<double> psi{};
    std::size_t first_lag = 0;  ///< in the state
    std::size_t lags = 0;
    int slack = -1;
  };

  StageProgram(int stage, StageParts made, inflow::StageOpenings outcomes)
      : index{stage},
        parts{std::move(made)},
        openings{std::move(outcomes)},
        linear{parts.model->linearize()},
        base{linear.problem()},
        sign{base.sense == lp::Sense::maximize ? -1.0 : 1.0},
        states{parts.states} {
    if (!base.integers.empty()) {
      fail("stage {}: {} is an integer, and cuts need duals. Make it continuous.", index,
           linear.names().columns[base.integers[0]]);
    }
    base.sense = lp::Sense::minimize;
    base.offset *= sign;
    for (double& cost : base.cost) cost *= sign;
    double hours = 0;
    for (const int t : parts.model->steps()) hours += parts.model->timeline().hours(t);
    for (const std::optional<SiteInStage>& site : parts.sites) {
      sites.push_back({site->treatment, site->psi, states.size(), site->lags.size(),
                       site->slack ? linear.column(*site->slack) : -1});
      if (site->slack) base.cost[sites.back().slack] += site->treatment.price * hours;
      states.insert(states.end(), site->lags.begin(), site->lags.end());
    }
    for (const State& state : states) {
      parameters.push_back(state.in);
      outgoing.push_back(linear.column(state.out));
    }
    for (const std::optional<SiteInStage>& site : parts.sites) parameters.push_back(site->opening);
    for (const Scalar parameter : parameters) patched.push_back(linear.column(parameter));
    future = base.add_column({0, 0});
    for (const Use& use : linear.uses()) approximate = approximate || use.max_error > 0;
  }

  /// A site's inflow before any clamping.
  [[nodiscard]] double raw(std::size_t site, const std::vector<double>& state,
                           std::size_t opening) const {
    double value = openings.openings[opening][site];
    for (std::size_t l = 0; l < sites[site].psi.size(); ++l)
      value += sites[site].psi[l] * state[sites[site].first_lag + l];
    return value;
  }

  int index;
  StageParts parts;
  inflow::StageOpenings openings;
  LinearModel linear;
  lp::Problem base;
  double sign;                ///< -1 if the user maximizes
  std::vector<State> states;  ///< the user's, and then the lags
  std::vector<Site> sites{};
  std::vector<Scalar> parameters{};  ///< the incoming states, and then the openings
  std::vector<int> patched{};        ///< their columns
  std::vector<int> outgoing{};
  int future = 0;  ///< the column of the later stages' cost
  double future_floor = -infinity;
  bool approximate = false;
};

/// Cuts can tie where the true future does not. Were ties left to the solver, a simulation could go
/// where training never did. So decisions lean a millionth towards a larger state.
enum class Purpose : std::uint8_t { cuts, decisions };

/// One thread's copy of a stage, in its solver.
class StageSolver {
 public:
  StageSolver(const StageProgram& program, lp::Session session, Purpose purpose)
      : program_{&program},
        purpose_{purpose},
        problem_{program.base},
        session_{std::move(session)} {}

  /// Brings the cuts up to date. Without any, later stages cost nothing.
  void load(const CutPool& pool, double discount, std::optional<double> floor = {}) {
    if (pool.rows() == rows_) return;
    rows_ = pool.rows();
    problem_ = program_->base;
    const int future = program_->future;
    problem_.cost[future] = discount;
    problem_.column_lower[future] = floor.value_or(program_->future_floor);
    problem_.column_upper[future] = infinity;
    for (const std::size_t k : rows_) {
      const Cut& cut = pool.all()[k];
      double constant = cut.value;
      problem_.add_entry(future, 1);
      for (std::size_t i = 0; i < cut.at.size(); ++i) {
        constant -= cut.slopes[i] * cut.at[i];
        if (cut.slopes[i] != 0) problem_.add_entry(program_->outgoing[i], -cut.slopes[i]);
      }
      problem_.close_row({.lower = constant});
    }
    lean_.assign(purpose_ == Purpose::decisions ? program_->parts.states.size() : 0, 0);
    for (std::size_t i = 0; i < lean_.size(); ++i) {
      for (const std::size_t k : rows_)
        lean_[i] = std::max(lean_[i], std::abs(pool.all()[k].slopes[i]));
      lean_[i] = (lean_[i] > 0 ? lean_[i] : assumed_slope) * lean_share *
                 (1 + lean_spread / static_cast<double>(i + 1));
      if (std::isinf(problem_.column_upper[program_->outgoing[i]])) lean_[i] = 0;
      problem_.cost[program_->outgoing[i]] -= lean_[i];
    }
    fresh_ = true;
  }

  /// Throws unless there is an optimum.
  [[nodiscard]] lp::Result solve(const std::vector<double>& state, std::size_t opening) {
    const std::vector<int>& patched = program_->patched;
    const auto fix = [&](std::size_t k, double value) {
      problem_.column_lower[patched[k]] = problem_.column_upper[patched[k]] = value;
    };
    for (std::size_t i = 0; i < state.size(); ++i) fix(i, state[i]);
    for (std::size_t s = 0; s < program_->sites.size(); ++s) {
      const double lift = program_->sites[s].treatment.method.clamps
                              ? std::max(0.0, -program_->raw(s, state, opening))
                              : 0;
      fix(state.size() + s, program_->openings.openings[opening][s] + lift);
    }
    const lp::NameSource names = [this] { return program_->linear.names(); };
    lp::Result result = std::exchange(fresh_, false)
                            ? session_.solve(problem_, names)
                            : session_.solve_again(problem_, patched, names);
    if (result.status != Status::optimal) refuse(result.status, opening);
    if (!result.has_duals)
      fail("stage {}: the solver gave no duals, and cuts need them. Use one that does.",
           program_->index);
    return result;
  }

  [[nodiscard]] double stage_cost(const lp::Result& result) const {
    double cost =
        result.objective - problem_.cost[program_->future] * result.values[program_->future];
    for (std::size_t i = 0; i < lean_.size(); ++i)
      cost += lean_[i] * result.values[program_->outgoing[i]];
    return cost;
  }

  [[nodiscard]] std::vector<double> outgoing(const lp::Result& result) const {
    std::vector<double> state;
    state.reserve(program_->outgoing.size());
    for (const int column : program_->outgoing) state.push_back(result.values[column]);
    return state;
  }

 private:
  /// How far a decision leans, as a share of the steepest cut, or else of an assumed slope.
  static constexpr double lean_share = 1e-6;
  static constexpr double assumed_slope = 10;
  /// Each state leans by up to this share more, so that no two tie.
  static constexpr double lean_spread = 0.5;
  static constexpr std::size_t most_states_shown = 8;

  [[noreturn]] void refuse(Status status, std::size_t opening) {
    std::string cause = "Raise the solver's limits.";
    if (status == Status::infeasible || status == Status::unbounded) {
      Model model = *program_->parts.model;
      for (std::size_t k = 0; k < program_->patched.size(); ++k)
        model.set_input(program_->parameters[k], problem_.column_lower[program_->patched[k]]);
      fresh_ = true;
      const Diagnosis diagnosis = model.diagnose(session_);
      cause = diagnosis.cause == Cause::none ? "" : diagnosis.text();
      for (std::size_t i = 0; i < std::min<std::size_t>(program_->states.size(), most_states_shown);
           ++i)
        cause += fmt::format("{} comes in at {:g}. ", program_->states[i].name,
                             problem_.column_lower[program_->patched[i]]);
      cause +=
          status == Status::infeasible
              ? "Every stage needs a solution from any state and opening: add a slack with a price."
              : "Give every state finite bounds, and every slack a price above the value of water.";
    }
    const std::string message = fmt::format("stage {}, opening {}: {}.\n{}", program_->index,
                                            opening, to_string(status), cause);
    if (status == Status::infeasible) throw InfeasibleError{message};
    throw Error{message};
  }

  const StageProgram* program_;
  Purpose purpose_;
  std::vector<double> lean_;
  lp::Problem problem_;
  lp::Session session_;
  std::vector<std::size_t> rows_;
  bool fresh_ = true;
};

}  // namespace headrace::sddp::detail
