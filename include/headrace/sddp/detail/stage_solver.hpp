/// One thread's copy of a stage, with its cuts, in its solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/feasibility.hpp>
#include <headrace/sddp/detail/magnify.hpp>
#include <headrace/sddp/detail/ties.hpp>

namespace headrace::sddp::detail {

class StageSolver {
 public:
  /// `sessions` must outlive it.
  explicit StageSolver(const std::function<lp::Session()>& sessions)
      : sessions_{&sessions}, plain_{{}, sessions()} {}

  bool unproven = false;  ///< the duals of some answer could not be made feasible
  /// After a solve that was infeasible. None, if no state would do.
  std::optional<Distance> distance{};
  bool boxed = false;  ///< the last decision went as far as it was allowed to

  /// Takes an LP, and brings the cuts up to date. `future` must last for the solves that follow.
  /// Until it has cuts it costs its floor, or else nothing.
  void load(const std::shared_ptr<const StageProgram>& program, const Future& future) {
    if (program == program_ && &future == future_ && future.cuts.rows() == rows_ &&
        future.limits.size() == limits_)
      return;
    program_ = program;
    future_ = &future;
    rows_ = future.cuts.rows();
    limits_ = future.limits.size();
    lp::Problem& problem = plain_.problem = program_->base;
    sizes_ = sizes_of(problem);
    sizes_.first_cut += static_cast<int>(limits_);
    for (const Limit& limit : future.limits) program_->add_cut(problem, limit.cut, 0);
    if (future.is_bounded()) {
      problem.cost[program_->future] = future.discount;
      problem.column_lower[program_->future] = future.floor;
      problem.column_upper[program_->future] = rows_.empty() ? future.floor : infinity;
    }
    for (const std::size_t k : rows_) program_->add_cut(problem, future.cuts.all()[k], -1);
    plain_.fresh = true;
    leaning_is_stale_ = true;
  }

  /// An optimum, with its duals, and an objective that is no more than those prove. Or else the
  /// status is infeasible or unbounded: any other throws.
  [[nodiscard]] lp::Result solve(const Vector& state, const Vector& opening) {
    room_.clear();
    lp::Result result = solve_proven(state, opening);
    if (result.status != Status::infeasible) return result;
    distance = distance_of((*sessions_)(), *program_, *future_, state, opening);
    if (!distance) return result;
    // The stage before keeps a feasibility cut only to its solver's tolerance. With that much room
    // for the state, the objective and its slopes are still those of a valid cut.
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double noise = state_noise * program_->model->sizes[i];
      if (distance->moves[i] > state_tolerance * std::abs(state[i]) + noise) return result;
      room_.push_back(2 * distance->moves[i] + noise);
    }
    return solve_proven(state, opening);
  }

  /// The optimum that leaves the most. Cuts can tie where the true future does not, and were ties
  /// left to the solver, a simulation could go where training never did.
  ///
  /// A small reward on the states mostly finds it. But where the cuts hold a penalty, that reward
  /// can outweigh a real price, and then the optima are searched by themselves.
  ///
  /// While the cuts leave it unbounded, each state may go to `reach` times its size.
  [[nodiscard]] lp::Result decide(const Vector& state, const Vector& opening, double reach) {
    lp::Result best = solve(state, opening);
    boxed = best.status == Status::unbounded;
    if (boxed) return solve_in_box(state, reach);
    if (best.status != Status::optimal) return best;
    const bool stale = std::exchange(leaning_is_stale_, false);
    if (stale) set_lean();
    if (std::all_of(lean_.begin(), lean_.end(), [](double lean) { return lean == 0; })) return best;
    if (!leaning_) leaning_.emplace(Copy{{}, (*sessions_)()});
    if (stale) {
      leaning_->problem = plain_.problem;
      leaning_->fresh = true;
      reward_states(leaning_->problem, lean_share);
    }
    for (const bool on_face : {false, true}) {
      try {
        lp::Result leaned = on_face ? search_optima(best) : run(*leaning_, state, opening);
        if (!is_as_good(leaned, best, on_face ? plain_.problem : leaning_->problem)) continue;
        best.values = std::move(leaned.values);  // and its duals suit every optimum
        break;
      } catch (const Error&) {
        leaning_->fresh = true;  // the reward is too small beside the prices for the solver
      }
    }
    return best;
  }

  /// How much the last decision preferred more of each state.
  [[nodiscard]] const Vector& lean() const { return lean_; }

  [[nodiscard]] double stage_cost(const lp::Result& result) const {
    const lp::Problem& base = program_->base;
    return std::inner_product(base.cost.begin(), base.cost.end(), result.values.begin(),
                              base.offset);
  }

  [[nodiscard]] Vector outgoing(const lp::Result& result) const {
    Vector state;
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

  /// A decision may cost this share of the objective's terms more than the optimum.
  static constexpr double tie_tolerance = 1e-9;
  static constexpr int max_magnifications = 6;

  /// A state may miss those that have a solution by these shares of its value and of its size.
  static constexpr double state_tolerance = 1e-7;
  static constexpr double state_noise = 1e-9;

  /// The stage's problem in a solver.
  struct Copy {
    lp::Problem problem;
    lp::Session session;
    bool fresh = true;  ///< the solver has not seen the problem yet
  };

  [[nodiscard]] lp::Result solve_proven(const Vector& state, const Vector& opening) {
    lp::Result result = run(plain_, state, opening);
    Proof proof = result.has_duals ? prove(plain_.problem, sizes_, result) : Proof{};
    // An old basis, or old scale factors, can mislead a solver or send it in circles.
    if (result.status == Status::iteration_limit || !proof.valid) {
      plain_.session = (*sessions_)();
      plain_.fresh = true;
      result = run(plain_, state, opening);
      if (result.has_duals) proof = prove(plain_.problem, sizes_, result);
    }
    check_assumptions(result);
    if (result.status == Status::infeasible || result.status == Status::unbounded) return result;
    if (result.status != Status::optimal)
      fail("{}: {}. Raise the solver's limits.", program_->model->name, to_string(result.status));
    if (!result.has_duals)
      fail("{}: the solver gave no duals, and cuts need them. Use one that does.",
           program_->model->name);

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

  /// A cut from a limit that only the LP has would bar or misprice states that are sound.
  void check_assumptions(const lp::Result& result) const {
    try {
      program_->linear.check_assumptions(plain_.problem, result, [this](lp::Problem problem) {
        return (*sessions_)().solve(std::move(problem));
      });
    } catch (const SolverError&) {
      throw;
    } catch (const Error& error) {
      fail("{}: {}", program_->model->name, error.what());
    }
  }

  /// It stays unbounded if the states are not what runs away.
  [[nodiscard]] lp::Result solve_in_box(const Vector& state, double reach) const {
    constexpr int max_widenings = 6;  // for a stage that has no solution within the box
    constexpr double widening = 100;
    for (int k = 0; k <= max_widenings; ++k, reach *= widening) {
      lp::Problem problem = plain_.problem;
      for (std::size_t i = 0; i < state.size(); ++i) {
        const double far_bound = (std::max)(reach * program_->model->sizes[i], std::abs(state[i]));
        const Interval own = program_->left(i);
        if (std::isinf(own.lower))
          problem.column_lower[program_->outgoing[i]] = own.clamp(-far_bound);
        if (std::isinf(own.upper))
          problem.column_upper[program_->outgoing[i]] = own.clamp(far_bound);
      }
      lp::Result result = (*sessions_)().solve(std::move(problem));
      if (result.status == Status::optimal) return result;
      if (result.status != Status::infeasible) break;
    }
    return {.status = Status::unbounded};
  }

  void set_lean() {
    lean_.assign(program_->outgoing.size(), 0);
    for (std::size_t i = 0; i < lean_.size(); ++i) {
      for (const std::size_t k : rows_)
        lean_[i] = (std::max)(lean_[i], std::abs(future_->cuts.all()[k].slopes[i]));
      lean_[i] = program_->lean(i) * (lean_[i] > 0 ? lean_[i] : assumed_slope) *
                 (1 + lean_spread / static_cast<double>(i + 1));
    }
  }

  [[nodiscard]] lp::Result run(Copy& copy, const Vector& state, const Vector& opening) const {
    const std::vector<int>& patched = program_->patched;
    program_->patch(copy.problem, state, opening);
    for (std::size_t i = 0; i < room_.size(); ++i) {
      copy.problem.column_lower[patched[i]] -= room_[i];
      copy.problem.column_upper[patched[i]] += room_[i];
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

  std::shared_ptr<const StageProgram> program_;
  const Future* future_ = nullptr;
  const std::function<lp::Session()>* sessions_;
  Copy plain_;
  StageSizes sizes_;
  std::optional<Copy> leaning_;  ///< with the reward on the states, once a decision was asked for
  bool leaning_is_stale_ = true;
  Vector lean_;  ///< for each state, the steepest cut
  Vector room_;  ///< how far each incoming state may move, if any may
  std::vector<std::size_t> rows_;
  std::size_t limits_ = 0;
};

}  // namespace headrace::sddp::detail
