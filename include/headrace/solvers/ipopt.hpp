/// COIN-OR's Ipopt, for nonlinear problems. Link `headrace::ipopt`.
///
/// It uses the problem's Hessian if there is one, and L-BFGS if not. Its linear solver, MUMPS, is
/// not thread-safe, so threads take turns.
#pragma once

#include <IpStdCInterface.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <headrace/lp/adapter.hpp>
#include <headrace/lp/nonlinear.hpp>

namespace headrace {
namespace detail {

/// Ipopt prints a complaint about a wrong option, so each is checked first.
inline constexpr std::array ipopt_options{
    lp::OptionRule{.name = "mu_strategy", .words = "monotone adaptive"},
    lp::OptionRule{.name = "mu_oracle", .words = "probing loqo quality-function"},
    lp::OptionRule{.name = "nlp_scaling_method", .words = "none gradient-based"},
    lp::OptionRule{.name = "hessian_approximation", .words = "limited-memory"},
    lp::OptionRule{.name = "limited_memory_max_history", .range = {1, 1e6}, .whole = true},
    lp::OptionRule{.name = "acceptable_iter", .range = {0, 1e6}, .whole = true},
    lp::OptionRule{.name = "mu_init", .range = {1e-12, 1e12}},
    lp::OptionRule{.name = "bound_push", .range = {1e-12, 1}},
    lp::OptionRule{.name = "bound_frac", .range = {1e-12, 0.5}},
    lp::OptionRule{.name = "bound_relax_factor", .range = {0, 1e-6}},
    lp::OptionRule{.name = "constr_viol_tol", .range = {1e-12, 1e-4}}};

/// Ipopt wants to know where the rows have entries before it starts. So the places are learnt from
/// the slopes, and a run that meets a new one is stopped and started again from there.
class IpoptRun {
 public:
  IpoptRun(const lp::Nonlinear& problem, double tolerance, int max_iterations,
           const SolverOptions& options, const SolverLog& log)
      : problem_{problem},
        options_{options},
        log_{log},
        tolerance_{tolerance},
        max_iterations_{max_iterations},
        x_{problem.start} {}

  [[nodiscard]] lp::NonlinearResult solve() {
    static std::mutex turns;
    const std::scoped_lock lock{turns};
    learn(problem_.slopes(x_));
    for (;;) {
      const int outcome = run();
      if (error_) std::rethrow_exception(error_);
      if (grew_ && iterations_ < max_iterations_) continue;
      if (outcome == Solve_Succeeded || outcome == Solved_To_Acceptable_Level)
        return {Status::optimal, x_, iterations_};
      if (outcome == Infeasible_Problem_Detected) return {Status::infeasible, x_, iterations_};
      // It could not get back to where the rows hold, which does not show that they cannot.
      if (outcome == Restoration_Failed) return {Status::stalled, x_, iterations_};
      if (outcome == Diverging_Iterates) return {Status::unbounded, x_, iterations_};
      if (outcome == Maximum_Iterations_Exceeded || grew_)
        return {Status::iteration_limit, x_, iterations_};
      throw SolverError{fmt::format(
          "Ipopt gave up (status {}). Check the derivatives, or use successive LPs.", outcome)};
    }
  }

 private:
  void learn(const lp::Nonlinear::Slopes& slopes) {
    for (int i = 0; i < std::ssize(slopes.rows); ++i) {
      for (const lp::Entry& entry : slopes.rows[i])
        grew_ = places_.try_emplace({i, entry.column}, places_.size()).second || grew_;
    }
  }

  /// Nothing may be thrown through Ipopt.
  template <std::invocable<IpoptRun&> Action>
  static Bool guarded(void* self, const Action& action) {
    IpoptRun& run = *static_cast<IpoptRun*>(self);
    try {
      if (!run.error_ && !run.grew_) action(run);
    } catch (...) {
      run.error_ = std::current_exception();
    }
    return run.error_ || run.grew_ ? FALSE : TRUE;
  }

  [[nodiscard]] std::span<const double> at(const double* x) const { return {x, x_.size()}; }

  static Bool objective(int /*n*/, double* x, Bool /*is_new*/, double* value, void* self) {
    return guarded(self,
                   [&](IpoptRun& run) { *value = -run.problem_.values(run.at(x)).objective; });
  }

  static Bool rows(int /*n*/, double* x, Bool /*is_new*/, int m, double* values, void* self) {
    return guarded(self, [&](IpoptRun& run) {
      std::copy_n(run.problem_.values(run.at(x)).rows.begin(), m, values);
    });
  }

  static Bool gradient(int /*n*/, double* x, Bool /*is_new*/, double* slopes, void* self) {
    return guarded(self, [&](IpoptRun& run) {
      for (const double slope : run.problem_.slopes(run.at(x)).objective) *slopes++ = -slope;
    });
  }

  static Bool jacobian(int /*n*/, double* x, Bool /*is_new*/, int m, int count, int* row,
                       int* column, double* values, void* self) {
    return guarded(self, [&](IpoptRun& run) {
      if (values == nullptr) {
        for (const auto& [place, k] : run.places_) std::tie(row[k], column[k]) = place;
        return;
      }
      const lp::Nonlinear::Slopes slopes = run.problem_.slopes(run.at(x));
      run.learn(slopes);
      std::fill_n(values, count, 0.0);
      for (int i = 0; i < m && !run.grew_; ++i) {
        for (const lp::Entry& entry : slopes.rows[i])
          values[run.places_.at({i, entry.column})] += entry.value;
      }
    });
  }

  static Bool hessian(int n, double* x, Bool /*is_new*/, double weight, int m, double* multipliers,
                      Bool /*are_new*/, int count, int* row, int* column, double* values,
                      void* self) {
    return guarded(self, [&](IpoptRun& run) {
      if (values != nullptr) {
        std::copy_n(
            run.problem_.hessian(run.at(x), -weight, {multipliers, static_cast<std::size_t>(m)})
                .begin(),
            count, values);
        return;
      }
      for (int i = 0, k = 0; k < count && i < n; ++i) {
        for (int j = 0; j <= i; ++j, ++k) std::tie(row[k], column[k]) = std::pair{i, j};
      }
    });
  }

  static Bool watch(int /*mode*/, int /*count*/, double f, double primal, double dual, double mu,
                    double /*step*/, double /*shift*/, double /*a*/, double /*b*/, int /*trials*/,
                    void* self) {
    return guarded(self, [&](IpoptRun& run) {
      if (run.log_)
        run.log_.write(formatted("iter {} objective {:.8g} inf_pr {:.2e} inf_du {:.2e} mu {:.1e}",
                                 run.iterations_, f, primal, dual, mu));
      ++run.iterations_;
    });
  }

  void set_options(IpoptProblem ipopt) const {
    for (const lp::OptionRule& rule : ipopt_options) {
      const std::optional<std::string_view> word = lp::option_word(options_, rule.name);
      if (!word) continue;
      std::string name{rule.name};
      const double number = lp::option_number(options_, name).value_or(0);
      if (!rule.words.empty()) {
        AddIpoptStrOption(ipopt, name.data(), std::string{*word}.data());
      } else if (rule.whole) {
        AddIpoptIntOption(ipopt, name.data(), static_cast<int>(number));
      } else {
        AddIpoptNumOption(ipopt, name.data(), number);
      }
    }
  }

  [[nodiscard]] static std::vector<double> side(const std::vector<Interval>& all,
                                                double Interval::* end) {
    constexpr double no_bound = 1e20;  // as Ipopt takes it
    std::vector<double> values;
    values.reserve(all.size());
    for (const Interval& each : all) values.push_back(std::clamp(each.*end, -no_bound, no_bound));
    return values;
  }

  int run() {
    constexpr int most_with_hessian = 5000;  // columns, as the triangle is dense
    grew_ = false;
    const int n = static_cast<int>(x_.size());
    const int m = static_cast<int>(problem_.row_bounds.size());
    if (m > 0) places_.try_emplace({0, 0}, places_.size());  // it refuses rows with no entry at all
    const bool exact = problem_.hessian && n <= most_with_hessian;
    const std::unique_ptr<IpoptProblemInfo, decltype(&FreeIpoptProblem)> ipopt{
        CreateIpoptProblem(n, side(problem_.bounds, &Interval::lower).data(),
                           side(problem_.bounds, &Interval::upper).data(), m,
                           side(problem_.row_bounds, &Interval::lower).data(),
                           side(problem_.row_bounds, &Interval::upper).data(),
                           static_cast<int>(places_.size()), exact ? n * (n + 1) / 2 : 0, 0,
                           objective, rows, gradient, jacobian, hessian),
        &FreeIpoptProblem};
    if (!ipopt) throw SolverError{"Ipopt refused the problem. Give it at least one control."};
    for (auto [name, value] : std::vector<std::pair<std::string, std::string>>{
             {"sb", "yes"},
             {"option_file_name", ""},
             {"mu_strategy", "adaptive"},
             {"hessian_approximation", exact ? "exact" : "limited-memory"}}) {
      AddIpoptStrOption(ipopt.get(), name.data(), value.data());
    }
    AddIpoptIntOption(ipopt.get(), std::string{"print_level"}.data(), 0);
    AddIpoptIntOption(ipopt.get(), std::string{"max_iter"}.data(),
                      (std::max)(0, max_iterations_ - iterations_));
    AddIpoptNumOption(ipopt.get(), std::string{"tol"}.data(), tolerance_);
    set_options(ipopt.get());
    SetIntermediateCallback(ipopt.get(), watch);
    return IpoptSolve(ipopt.get(), x_.data(), nullptr, nullptr, nullptr, nullptr, nullptr, this);
  }

  const lp::Nonlinear& problem_;
  const SolverOptions& options_;
  const SolverLog& log_;
  double tolerance_;
  int max_iterations_;
  std::vector<double> x_;
  std::map<std::pair<int, int>, std::size_t> places_;
  bool grew_ = false;
  int iterations_ = 0;
  std::exception_ptr error_;
};

}  // namespace detail

/// The adapter for Ipopt, which finds a local optimum on the calling thread.
struct Ipopt {
  double tolerance = 1e-7;    ///< Ipopt's `tol`
  int max_iterations = 1000;  ///< it then stops with `Status::iteration_limit`
  int threads = 1;  ///< the most threads that the solver may use, or 0 for all; Ipopt uses one
  /// Options such as `mu_strategy` and `bound_push`. The error for an unknown one lists them all.
  SolverOptions options{};
  SolverLog log{};  ///< receives a line for each iteration, with Ipopt's figures

  /// Searches from the problem's start.
  /// @throws Error if a member is not valid, SolverError if Ipopt gives up, and whatever the
  /// problem's functions throw.
  [[nodiscard]] lp::NonlinearResult maximize(const lp::Nonlinear& problem) const {
    if (!(tolerance > 0) || max_iterations < 1)
      detail::fail("Ipopt: the tolerance is {}, and max_iterations {}. Give numbers above zero.",
                   tolerance, max_iterations);
    lp::thread_budget("Ipopt", threads);
    lp::check_options("Ipopt", options, detail::ipopt_options);
    return detail::IpoptRun{problem, tolerance, max_iterations, options, log}.solve();
  }
};

}  // namespace headrace
