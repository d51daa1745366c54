/// GLPK, for problems with or without integers. Link `headrace::glpk`. GLPK is under the GPL.
///
/// A GLPK object belongs to the thread that made it, and a session may move between threads. So
/// nothing stays loaded between solves: a warm start loads the problem again with the last basis.
///
/// GLPK cannot tell what hooks a thread has. So where the host uses GLPK itself, the solve gets a
/// thread of its own. If GLPK was built without thread-local state, the host's hooks serve instead.
#pragma once

#include <glpk.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csetjmp>
#include <future>
#include <limits>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/lp/adapter.hpp>

namespace headrace {
namespace detail {

/// Members of `glp_smcp` and `glp_iocp`. A value out of range would be an internal error.
inline constexpr std::array glpk_options{
    lp::OptionRule{.name = "meth", .range = {GLP_PRIMAL, GLP_DUAL}, .whole = true},
    lp::OptionRule{.name = "pricing", .words = "17 34"},    // GLP_PT_STD and _PSE
    lp::OptionRule{.name = "r_test", .words = "17 34 51"},  // GLP_RT_STD, _HAR and _FLIP
    lp::OptionRule{.name = "tol_bnd", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "tol_dj", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "tol_piv", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "tol_int", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "br_tech", .range = {GLP_BR_FFV, GLP_BR_PCH}, .whole = true},
    lp::OptionRule{.name = "bt_tech", .range = {GLP_BT_DFS, GLP_BT_BPH}, .whole = true},
    lp::OptionRule{.name = "pp_tech", .range = {GLP_PP_NONE, GLP_PP_ALL}, .whole = true},
    lp::OptionRule{.name = "sr_heur", .words = "on off 1 0"},
    lp::OptionRule{.name = "fp_heur", .words = "on off 1 0"},
    lp::OptionRule{.name = "gmi_cuts", .words = "on off 1 0"},
    lp::OptionRule{.name = "mir_cuts", .words = "on off 1 0"},
    lp::OptionRule{.name = "cov_cuts", .words = "on off 1 0"},
    lp::OptionRule{.name = "clq_cuts", .words = "on off 1 0"}};

/// One solve. GLPK counts rows, columns and entries from 1.
///
/// GLPK aborts on an internal error unless a hook jumps out of it. The jump skips destructors, so
/// all that has one is a member, and none is a local of the functions below `guarded`.
class GlpkRun {
 public:
  GlpkRun(const lp::ProblemView& view, const Limits& limits, const SolverOptions& options,
          const SolverLog& log)
      : view_{view},
        limits_{limits},
        options_{options},
        log_{log},
        budget_{lp::iteration_budget(limits, view)},
        entry_row_(view.entries() + 1),
        entry_column_(view.entries() + 1),
        entry_value_(view.entries() + 1) {
    lp::check_limits(limits);
    for (int i = 0; i < view.rows(); ++i) {
      for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k) {
        entry_row_[k + 1] = i + 1;
        entry_column_[k + 1] = view.entry_column[k] + 1;
        entry_value_[k + 1] = view.entry_value[k];
      }
    }
    owns_environment_ = glp_init_env() == 0;
    terminal_ = glp_term_out(owns_environment_ && log_ ? GLP_ON : GLP_OFF);
    const auto pass_on = [](void* writer, const char* text) {
      static_cast<lp::LogWriter*>(writer)->write(text);
      return 1;
    };
    // Errors override GLP_OFF.
    if (owns_environment_) glp_term_hook(pass_on, &log_);
  }
  GlpkRun(const GlpkRun&) = delete;
  GlpkRun& operator=(const GlpkRun&) = delete;
  ~GlpkRun() {
    if (owns_environment_) {
      glp_free_env();  // with all that is in it; else each thread would leak one
      return;
    }
    if (glpk_ != nullptr) glp_delete_prob(glpk_);

    glp_term_out(terminal_);
  }

  [[nodiscard]] lp::Result solve(const lp::Basis& basis) {
    const bool solved = guarded(basis);
    log_.finish();
    if (solved) return std::move(result_);
    throw SolverError{"GLPK met an internal error. Try another solver."};
  }

 private:
  static constexpr lp::PositionCodes codes{{GLP_BS, GLP_NL, GLP_NU, GLP_NF}};

  bool guarded(const lp::Basis& basis) {
    if (setjmp(escape_) != 0) return false;
    if (owns_environment_)
      glp_error_hook([](void* run) { std::longjmp(static_cast<GlpkRun*>(run)->escape_, 1); }, this);
    load();
    solve_relaxation(basis);
    if (view_.integers.empty()) {
      read_lp();
    } else if (result_.status == Status::optimal) {
      branch();
    }
    result_.iterations = glp_get_it_cnt(glpk_);
    return true;
  }

  /// Sets a member of GLPK's controls, if the user has given that option.
  template <Number T>
  void take(std::string_view name, T& member) const {
    if (const auto word = lp::option_word(options_, name))
      member = static_cast<T>(lp::option_number(options_, name).value_or(*word == "on" ? 1 : 0));
  }

  [[nodiscard]] static int bound_type(double lower, double upper) {
    if (std::isinf(lower)) return std::isinf(upper) ? GLP_FR : GLP_UP;
    if (std::isinf(upper)) return GLP_LO;
    return lower == upper ? GLP_FX : GLP_DB;
  }

  void load() {
    glpk_ = glp_create_prob();
    glp_add_rows(glpk_, view_.rows());
    glp_add_cols(glpk_, view_.columns());
    for (int i = 0; i < view_.rows(); ++i) {
      const Interval row{view_.row_lower[i], view_.row_upper[i]};
      glp_set_row_bnds(glpk_, i + 1, bound_type(row.lower, row.upper), row.lower, row.upper);
    }
    for (int j = 0; j < view_.columns(); ++j) {
      const Interval x{view_.column_lower[j], view_.column_upper[j]};
      glp_set_col_bnds(glpk_, j + 1, bound_type(x.lower, x.upper), x.lower, x.upper);
      glp_set_obj_coef(glpk_, j + 1, view_.cost[j]);
    }
    for (const int j : view_.integers) glp_set_col_kind(glpk_, j + 1, GLP_IV);
    glp_load_matrix(glpk_, view_.entries(), entry_row_.data(), entry_column_.data(),
                    entry_value_.data());
    glp_scale_prob(glpk_, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N | GLP_SF_SKIP);
  }

  [[nodiscard]] int milliseconds_left() const {
    const double left = lp::time_budget(limits_, view_) * 1000 - (glp_time() - started_);
    return static_cast<int>(std::clamp<double>(left, 0, (std::numeric_limits<int>::max)()));
  }

  void solve_relaxation(const lp::Basis& basis) {
    started_ = glp_time();
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = log_ ? GLP_MSG_ALL : GLP_MSG_OFF;
    options.tm_lim = milliseconds_left();
    const lp::ProblemView relaxed = lp::relaxation(view_);
    options.it_lim = view_.integers.empty() ? budget_ : lp::iteration_budget({}, relaxed);
    if (lp::fits(basis, view_.columns(), view_.rows())) {
      for (int i = 0; i < view_.rows(); ++i)
        glp_set_row_stat(glpk_, i + 1, codes.encode(basis.rows[i]));
      for (int j = 0; j < view_.columns(); ++j) {
        glp_set_col_stat(glpk_, j + 1, codes.encode(basis.columns[j]));
      }
    } else {
      glp_adv_basis(glpk_, 0);
    }
    // With long steps it passes many pieces at once: several times as fast as the primal here.
    options.meth = GLP_DUALP;
    options.r_test = GLP_RT_FLIP;
    take("meth", options.meth);
    take("pricing", options.pricing);
    take("r_test", options.r_test);
    take("tol_bnd", options.tol_bnd);
    take("tol_dj", options.tol_dj);
    take("tol_piv", options.tol_piv);
    const int outcome = glp_simplex(glpk_, &options);
    result_.status = status(outcome, glp_get_status(glpk_));
  }

  [[nodiscard]] static Status status(int outcome, int found) {
    if (outcome == GLP_ETMLIM) return Status::time_limit;
    if (outcome == GLP_EITLIM || outcome == GLP_ESTOP) return Status::iteration_limit;
    if (outcome == GLP_EMIPGAP || (outcome == 0 && found == GLP_OPT)) return Status::optimal;
    if (outcome == 0) return found == GLP_UNBND ? Status::unbounded : Status::infeasible;
    throw SolverError{
        headrace::detail::formatted("GLPK gave up (code {}). Try another solver.", outcome)};
  }

  void read_lp() {
    for (int j = 1; j <= view_.columns(); ++j) {
      result_.values.push_back(glp_get_col_prim(glpk_, j));
      result_.basis.columns.push_back(codes.decode(glp_get_col_stat(glpk_, j)));
    }
    for (int i = 1; i <= view_.rows(); ++i) {
      result_.duals.push_back(glp_get_row_dual(glpk_, i));
      result_.basis.rows.push_back(codes.decode(glp_get_row_stat(glpk_, i)));
    }
  }

  /// Keeps the bound and counts the branchings, for GLPK does neither for its caller.
  static void watch(glp_tree* tree, void* self) {
    if (glp_ios_reason(tree) != GLP_IBRANCH) return;
    GlpkRun& run = *static_cast<GlpkRun*>(self);
    if (const int best = glp_ios_best_node(tree); best != 0) {
      run.result_.bound = glp_ios_node_bound(tree, best);
    }
    if (run.budget_-- == 0) glp_ios_terminate(tree);
  }

  void branch() {
    glp_iocp options;
    glp_init_iocp(&options);
    options.msg_lev = log_ ? GLP_MSG_ALL : GLP_MSG_OFF;
    options.tm_lim = milliseconds_left();
    options.mip_gap = limits_.gap;
    options.tol_int = 1e-9;
    options.tol_obj = 1e-9;
    take("tol_int", options.tol_int);
    take("br_tech", options.br_tech);
    take("bt_tech", options.bt_tech);
    take("pp_tech", options.pp_tech);
    take("sr_heur", options.sr_heur);
    take("fp_heur", options.fp_heur);
    take("gmi_cuts", options.gmi_cuts);
    take("mir_cuts", options.mir_cuts);
    take("cov_cuts", options.cov_cuts);
    take("clq_cuts", options.clq_cuts);
    // Its bound tightening heeds no limit, and can go on by steps of 1 for ever.
    if (lp::has_open_integer(view_)) options.pp_tech = GLP_PP_NONE;
    options.cb_func = watch;
    options.cb_info = this;
    const int outcome = glp_intopt(glpk_, &options);
    const int found = glp_mip_status(glpk_);
    result_.status = status(outcome, found);
    if (found == GLP_OPT) result_.bound = glp_mip_obj_val(glpk_);
    if (found != GLP_OPT && found != GLP_FEAS) return;
    for (int j = 1; j <= view_.columns(); ++j) result_.values.push_back(glp_mip_col_val(glpk_, j));
  }

  lp::ProblemView view_;
  Limits limits_;
  const SolverOptions& options_;
  lp::LogWriter log_;
  int budget_;
  std::vector<int> entry_row_;
  std::vector<int> entry_column_;
  std::vector<double> entry_value_;
  lp::Result result_;
  glp_prob* glpk_ = nullptr;
  double started_ = 0;
  bool owns_environment_ = false;
  int terminal_ = GLP_ON;
  std::jmp_buf escape_{};
};

/// Whether the host has a GLPK environment on this thread.
[[nodiscard]] inline bool glpk_is_in_use() {
  if (glp_init_env() != 0) return true;
  glp_free_env();
  return false;
}

}  // namespace detail

/// The adapter for GLPK, which uses one thread. Duals and warm starts are for LPs only.
struct Glpk {
  static constexpr bool handles_integers = true;  ///< it is an `IntegerSolver`
  static constexpr bool gives_duals = true;       ///< it is a `DualSolver`

  Limits limits{};  ///< when each run stops
  int threads = 1;  ///< the most threads that the solver may use, or 0 for all; GLPK uses one
  /// Members of `glp_smcp` and `glp_iocp` with GLPK's constants, such as `{"meth", GLP_PRIMAL}`.
  /// The error for an unknown one lists them all.
  SolverOptions options{};
  /// Receives GLPK's terminal output. It gets none if the host has a GLPK environment, and GLPK was
  /// built without thread-local state.
  SolverLog log{};

  /// Solves a problem, with its relaxation starting from `basis` if that fits it.
  /// @throws Error if a limit, `threads` or an option is not valid, and SolverError if GLPK gives
  /// up.
  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    lp::thread_budget("GLPK", threads);
    lp::check_options("GLPK", options, detail::glpk_options);
    const auto solve = [&] { return detail::GlpkRun{view, limits, options, log}.solve(basis); };
    return detail::glpk_is_in_use() && glp_config("TLS") != nullptr
               ? std::async(std::launch::async, solve).get()
               : solve();
  }
};

}  // namespace headrace
