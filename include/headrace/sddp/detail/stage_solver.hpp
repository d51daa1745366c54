/// One thread's copy of a stage, with its cuts, in its solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <headrace/sddp/detail/cuts.hpp>
#include <headrace/sddp/detail/magnify.hpp>
#include <headrace/sddp/detail/stage_program.hpp>
#include <headrace/sddp/detail/ties.hpp>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::sddp::detail {

class StageSolver {
 public:
  /// `sessions` must outlive it.
  StageSolver(const StageProgram& program, const std::function<lp::Session()>& sessions)
      : program_{&program},
        sessions_{&sessions},
        plain_{program.base, sessions()},
        sizes_{sizes_of(program.base)} {}

  bool unproven = false;  ///< the duals of some answer could not be made feasible

  /// Brings the cuts up to date. Without any, later stages cost nothing.
  void load(const CutPool& pool, double discount, std::optional<double> floor = {}) {
    if (pool.rows() == rows_) return;
    rows_ = pool.rows();
    lp::Problem& problem = plain_.problem = program_->base;
    const int future = program_->future;
    problem.cost[future] = discount;
    problem.column_lower[future] = floor.value_or(program_->future_floor);
    problem.column_upper[future] = infinity;
    for (const std::size_t k : rows_) {
      const Cut& cut = pool.all()[k];
      double constant = cut.value;
      problem.add_entry(future, 1);
      for (std::size_t i = 0; i < cut.at.size(); ++i) {
        constant -= cut.slopes[i] * cut.at[i];
        if (cut.slopes[i] != 0) problem.add_entry(program_->outgoing[i], -cut.slopes[i]);
      }
      problem.close_row({.lower = constant});
    }
    plain_.fresh = true;
    lean_.assign(program_->parts.states.size(), 0);
    for (std::size_t i = 0; i < lean_.size(); ++i) {
      for (const std::size_t k : rows_)
        lean_[i] = std::max(lean_[i], std::abs(pool.all()[k].slopes[i]));
      lean_[i] = (lean_[i] > 0 ? lean_[i] : assumed_slope) *
                 (1 + lean_spread / static_cast<double>(i + 1));
      if (std::isinf(problem.column_upper[program_->outgoing[i]])) lean_[i] = 0;
    }
    leaning_is_stale_ = true;
  }

  /// An optimum, with its duals, and an objective that is no more than those prove. Throws unless
  /// there is one.
  [[nodiscard]] lp::Result solve(const std::vector<double>& state, std::size_t opening) {
    lp::Result result = run(plain_, state, opening);
    Proof proof = result.has_duals ? prove(plain_.problem, sizes_, result) : Proof{};
    // An old basis, or old scale factors, can mislead a solver or send it in circles.
    if (result.status == Status::iteration_limit || !proof.valid) {
      plain_.session = (*sessions_)();
      plain_.fresh = true;
      result = run(plain_, state, opening);
      if (result.has_duals) proof = prove(plain_.problem, sizes_, result);
    }
    if (result.status != Status::optimal) refuse(result.status, opening);
    if (!result.has_duals)
      fail("stage {}: the solver gave no duals, and cuts need them. Use one that does.",
           program_->index);

    lp::Result latest = proof.tight && proof.valid ? lp::Result{} : result;
    Proof last = proof;
    double proven = proven_objective(result, proof);
    for (int round = 0; round < max_magnifications && !(last.tight && last.valid); ++round) {
      std::optional<lp::Result> finer = magnified((*sessions_)(), plain_.problem, latest, last);
      if (!finer) break;
      latest = std::move(*finer);
      last = prove(plain_.problem, sizes_, latest);
      const double now = proven_objective(latest, last);
      if (!last.valid || (proof.valid && !last.tight && now < proven)) continue;
      result = latest;
      proof = last;
      proven = now;
    }
    unproven = unproven || !proof.valid;
    result.objective = proven;
    return result;
  }

  /// The optimum that leaves the most. Cuts can tie where the true future does not, and were ties
  /// left to the solver, a simulation could go where training never did.
  ///
  /// A small reward on the states mostly finds it. But where the cuts hold a penalty, that reward
  /// can outweigh a real price, and then the optima are searched by themselves.
  [[nodiscard]] lp::Result decide(const std::vector<double>& state, std::size_t opening) {
    lp::Result best = solve(state, opening);
    if (std::all_of(lean_.begin(), lean_.end(), [](double lean) { return lean == 0; })) return best;
    if (!leaning_) leaning_.emplace(Copy{{}, (*sessions_)()});
    if (std::exchange(leaning_is_stale_, false)) {
      leaning_->problem = plain_.problem;
      leaning_->fresh = true;
      reward_states(leaning_->problem, lean_share);
    }
    for (const bool on_face : {false, true}) {
      try {
        lp::Result leaned = on_face ? search_optima(best) : run(*leaning_, state, opening);
        if (is_as_good(leaned, best, on_face ? plain_.problem : leaning_->problem)) return leaned;
      } catch (const Error&) {
        leaning_->fresh = true;  // the reward is too small beside the prices for the solver
      }
    }
    return best;
  }

  [[nodiscard]] double stage_cost(const lp::Result& result) const {
    const lp::Problem& base = program_->base;
    return std::inner_product(base.cost.begin(), base.cost.end(), result.values.begin(),
                              base.offset);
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

  /// A decision may cost this share of the objective's terms more than the optimum.
  static constexpr double tie_tolerance = 1e-9;
  static constexpr int max_magnifications = 6;

  /// The stage's problem in a solver.
  struct Copy {
    lp::Problem problem;
    lp::Session session;
    bool fresh = true;  ///< the solver has not seen the problem yet
  };

  [[nodiscard]] lp::Result run(Copy& copy, const std::vector<double>& state,
                               std::size_t opening) const {
    const std::vector<int>& patched = program_->patched;
    const auto fix = [&](std::size_t k, double value) {
      copy.problem.column_lower[patched[k]] = copy.problem.column_upper[patched[k]] = value;
    };
    for (std::size_t i = 0; i < state.size(); ++i) fix(i, state[i]);
    for (std::size_t s = 0; s < program_->sites.size(); ++s) {
      const double lift = program_->sites[s].treatment.method.clamps
                              ? std::max(0.0, -program_->raw(s, state, opening))
                              : 0;
      fix(state.size() + s, program_->openings.openings[opening][s] + lift);
    }
    const lp::NameSource names = [this] { return program_->linear.names(); };
    return std::exchange(copy.fresh, false)
               ? copy.session.solve(copy.problem, names)
               : copy.session.solve_again(copy.problem, patched, names);
  }

  [[nodiscard]] lp::Result search_optima(const lp::Result& best) {
    lp::Problem face = optimal_face(plain_.problem, best);
    std::fill(face.cost.begin(), face.cost.end(), 0.0);
    reward_states(face, 1);
    leaning_->fresh = true;
    lp::Result result = leaning_->session.solve(std::move(face));
    result.duals = best.duals;  // which suit every optimum
    result.objective = best.objective;
    return result;
  }

  void reward_states(lp::Problem& problem, double share) const {
    for (std::size_t i = 0; i < lean_.size(); ++i)
      problem.cost[program_->outgoing[i]] -= share * lean_[i];
  }

  [[nodiscard]] bool is_as_good(lp::Result& result, const lp::Result& best,
                                const lp::Problem& solved) const {
    if (result.status != Status::optimal) return false;
    if (!prove(solved, sizes_, result).tight) return false;
    double loss = 0;
    double terms = 0;
    for (int j = 0; j < plain_.problem.columns(); ++j) {
      loss += plain_.problem.cost[j] * (result.values[j] - best.values[j]);
      terms += std::abs(plain_.problem.cost[j] * best.values[j]);
    }
    return loss <= tie_tolerance * terms;
  }

  [[noreturn]] void refuse(Status status, std::size_t opening) {
    std::string cause = "Raise the solver's limits.";
    if (status == Status::infeasible || status == Status::unbounded) {
      Model model = *program_->parts.model;
      for (std::size_t k = 0; k < program_->patched.size(); ++k)
        model.set_input(program_->parameters[k], plain_.problem.column_lower[program_->patched[k]]);
      plain_.fresh = true;
      const Diagnosis diagnosis = model.diagnose(plain_.session);
      cause = diagnosis.cause == Cause::none ? "" : diagnosis.text();
      for (std::size_t i = 0; i < std::min<std::size_t>(program_->states.size(), most_states_shown);
           ++i)
        cause += fmt::format("{} comes in at {:g}. ", program_->states[i].name,
                             plain_.problem.column_lower[program_->patched[i]]);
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
  const std::function<lp::Session()>* sessions_;
  Copy plain_;
  StageSizes sizes_;
  std::optional<Copy> leaning_;  ///< with the reward on the states, once a decision was asked for
  bool leaning_is_stale_ = true;
  std::vector<double> lean_;  ///< for each state, the steepest cut
  std::vector<std::size_t> rows_;
};

}  // namespace headrace::sddp::detail
