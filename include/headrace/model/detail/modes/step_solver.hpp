/// Solves the mixed-integer programs of a refinement, with no more effort than a step deserves.
///
/// A week of units has a relaxation that is tight, and a tree that no solver can finish. Rounding
/// that relaxation bit by bit, which is called diving, takes a dozen warm LPs and comes as near. So
/// a large program is dived, and goes to the solver only if that fails or if its last word is asked
/// for.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/parts/large_lps.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/model/refine.hpp>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Solves an LP whose numbers are of the refinement's own making. If those are refused, that is no
/// fault in the model, and the run can still end with what it has.
[[nodiscard]] inline lp::Result solve_own_lp(lp::Session& session, lp::Problem problem,
                                             Effort effort = {}, const lp::NameSource& names = {}) {
  try {
    return session.solve_within(effort, std::move(problem), names);
  } catch (const Error& error) {
    throw SolverError{error.what()};
  }
}

class StepSolver {
 public:
  /// A program with more integers than this is large.
  static constexpr std::size_t most_integers_of_small = 400;

  StepSolver(lp::Session& session, const Refine& options)
      : session_{session}, effort_{gap_share * options.tolerance, options.max_nodes} {}

  /// Any problem. A dive has the status `iteration_limit`, and the bound of the relaxation. With
  /// `thorough`, the solver has its turn in any case.
  [[nodiscard]] lp::Result solve(lp::Problem problem, const lp::NameSource& names = {},
                                 bool thorough = false) {
    constexpr int share_of_nodes = 20;  // a large program gets one in so many
    if (problem.integers.empty() || !session_.handles_integers())
      return solve_in_parts(std::move(problem), names);
    const bool large = problem.integers.size() > most_integers_of_small;
    if (std::optional<lp::Result> dived = large && !thorough ? dive(problem, names) : std::nullopt)
      return std::move(*dived);
    lp::Result found =
        solve_own_lp(session_, problem,
                     {effort_.gap, large ? effort_.nodes / share_of_nodes : effort_.nodes}, names);
    if (!lp::detail::is_limit(found.status)) return found;
    const double sign = problem.sense == lp::Sense::maximize ? 1 : -1;
    if (std::optional<lp::Result> dived = large ? std::nullopt : dive(problem, names);
        dived && dived->feasible &&
        (!found.feasible || sign * dived->objective > sign * found.objective)) {
      dived->status = found.status;
      dived->bound = sign * (std::min)(sign * dived->bound, sign * found.bound);
      return std::move(*dived);
    }
    // With no solution at all, only the solver's own limits may end the search.
    return found.feasible || thorough || found.status == Status::time_limit
               ? found
               : solve_own_lp(session_, std::move(problem), {effort_.gap}, names);
  }

  /// What it tries first on a plain LP.
  [[nodiscard]] lp::detail::LargeLps& large_lps() { return large_lps_; }
  [[nodiscard]] const lp::detail::LargeLps& large_lps() const { return large_lps_; }

 private:
  /// A mixed-integer solve may end this share of the tolerance short of its bound.
  static constexpr double gap_share = 0.1;
  static constexpr double whole_tolerance = 1e-7;
  /// The share of the fractional integers that one round takes, at the most.
  static constexpr double rounded_share = 0.3;
  static constexpr int max_rounds = 300;

  [[nodiscard]] lp::Result solve_in_parts(lp::Problem problem, const lp::NameSource& names) {
    const auto take_back = [](lp::Session* session) { Access::shortcut(*session) = nullptr; };
    const std::unique_ptr<lp::Session, decltype(take_back)> lent{&session_, take_back};
    Access::shortcut(session_) = &large_lps_;
    return solve_own_lp(session_, std::move(problem), {}, names);
  }

  /// Each round holds the integers that are nearest to a whole number on that side. If that leaves
  /// no solution, or costs far more than the rounds before it, half as many are tried, and a single
  /// one goes the other way.
  [[nodiscard]] std::optional<lp::Result> dive(lp::Problem problem, const lp::NameSource& names) {
    constexpr double usual_loss = 1e-3;  // of the objective, for one round
    const std::vector<int> integers = std::exchange(problem.integers, {});
    const double sign = problem.sense == lp::Sense::maximize ? 1 : -1;
    lp::Result last = solve_own_lp(session_, problem, {}, names);
    if (last.status != Status::optimal)
      return last.status == Status::infeasible ? std::optional{last} : std::nullopt;
    const double bound = last.objective;
    const auto worth = [&](const lp::Result& of) {
      return of.status == Status::optimal ? sign * of.objective : -infinity;
    };
    std::size_t most = integers.size();
    for (int round = 0; round < max_rounds; ++round) {
      std::vector<std::pair<double, int>> open;
      for (const int j : integers) {
        if (const double off = std::abs(last.values[j] - std::round(last.values[j]));
            off > whole_tolerance)
          open.emplace_back(off, j);
      }
      if (open.empty()) return finished(std::move(last), integers, bound);
      std::sort(open.begin(), open.end());
      open.resize(
          std::clamp(static_cast<std::size_t>(rounded_share * static_cast<double>(open.size())),
                     std::size_t{1}, most));
      const auto rounded = [&](bool to_nearest) {
        lp::Problem held = problem;
        for (const auto& [off, j] : open) {
          const double value = last.values[j];
          if ((std::round(value) > value) == to_nearest) {
            held.column_lower[j] = std::ceil(value);
          } else {
            held.column_upper[j] = std::floor(value);
          }
        }
        lp::Result result = solve_own_lp(session_, held, {}, names);
        return std::pair{std::move(held), std::move(result)};
      };
      auto next = rounded(true);
      if (worth(next.second) < worth(last) - usual_loss * std::abs(bound)) {
        most = (std::max)(open.size() / 2, std::size_t{1});
        if (open.size() > 1) continue;
        if (auto other = rounded(false); worth(other.second) > worth(next.second))
          next = std::move(other);
        if (next.second.status != Status::optimal) return std::nullopt;
      } else {
        most = (std::min)(2 * most, integers.size());
      }
      std::tie(problem, last) = std::move(next);
    }
    return std::nullopt;
  }

  [[nodiscard]] static lp::Result finished(lp::Result result, const std::vector<int>& integers,
                                           double bound) {
    for (const int j : integers) result.values[j] = std::round(result.values[j]);
    result.status = result.objective == bound ? Status::optimal : Status::iteration_limit;
    result.bound = bound;
    result.has_duals = false;
    return result;
  }

  lp::Session& session_;
  Effort effort_;
  lp::detail::LargeLps large_lps_;
};

}  // namespace headrace::detail
