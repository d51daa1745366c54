/// The definitions of `model/guarantee.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/model/detail/results/sizes.hpp>
#include <memory>
#include <optional>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/detail/modes/one_sided_forms.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

namespace detail {

[[nodiscard]] inline Solution solve_one_sided(const Model& model, lp::Session& session, Side side) {
  constexpr Advice inner{
      .infeasible =
          "The conservative LP has no solution, but the true model may have one. Solve with "
          "hr::Refine, or narrow the bounds of the tables' arguments.",
      .unbounded = Advice::proven};
  constexpr Advice outer{.infeasible = Advice::proven};
  const std::shared_ptr<const Analysis> analysis = analyse(model);
  return with_assumptions_noted(solve_lowered(
      session, Lowering::run(analysis, std::make_shared<OneSidedForms>(analysis->data(), side)), {},
      side == Side::inner ? inner : outer));
}

/// The error of a smooth function was found from samples, so the schedule is held against the
/// function itself.
inline void check_beyond_samples(const Solution& found) {
  constexpr double tolerance = 1e-6;
  const Outcome& outcome = Access::outcome(found);
  const ModelData& data = outcome.record.data();
  if (data.first_sampled() == nullptr || !found.has_values()) return;
  const CellValues& truth = outcome.slot_values.truth;
  if (Audit::unsorted(data, truth, tolerance).empty() &&
      data.sign() * (found.objective() - found.true_objective()) <=
          tolerance * objective_scale(data, truth))
    return;
  fail(
      "Conservative: the schedule does not truly keep its promise, as a smooth function, such as "
      "{}, "
      "moves between its samples. Narrow that function's range, or solve with hr::Refine.",
      data.first_sampled()->name);
}

/// What the one-sided solves and a proven refinement say together. Its ends are negated if the
/// model minimizes.
class Bracketer {
 public:
  [[nodiscard]] static Bracket run(const Model& model, lp::Session& session) {
    Bracketer own{model, session};
    const bool inner = own.solve_one_side(Side::inner);
    const bool outer = own.solve_one_side(Side::outer);
    try {
      if (!inner || !outer || own.better_ - own.worse_ > rounding_share * std::abs(own.better_) ||
          std::isinf(own.better_ + own.worse_))
        own.prove();
    } catch (const Error&) {
      if (!inner || !outer) throw;
    }
    const double better =
        (std::max)(own.better_, own.worse_);  // they can cross by the solver's tolerance
    return {own.sign_ > 0 ? Interval{own.worse_, better} : Interval{-better, -own.worse_},
            own.conservative_.value(), own.relaxed_.value()};
  }

 private:
  /// A refined schedule truly holds if it keeps every limit to the first of these shares. With no
  /// other, the second will do.
  static constexpr double strict_tolerance = 1e-9;
  static constexpr double lenient_tolerance = 1e-6;
  static constexpr int lps_to_polish = 40;

  Bracketer(const Model& model, lp::Session& session)
      : model_{model}, session_{session}, sign_{Access::store(model).data().sign()} {}

  [[nodiscard]] bool has_samples() const {
    return Access::store(model_).data().first_sampled() != nullptr;
  }

  /// Says whether the model has such a side.
  bool solve_one_side(Side side) {
    try {
      const Solution found = solve_one_sided(model_, session_, side);
      (side == Side::inner ? conservative_ : relaxed_) = found;
      // A side that was found from samples proves nothing by itself.
      if (has_samples() && (side == Side::outer || !holds(Access::outcome(found)))) return true;
      if (side == Side::inner && found.has_values()) worse_ = sign_ * found.true_objective();
      if (side == Side::inner && found.status() == Status::unbounded) worse_ = infinity;
      if (side == Side::outer && found.has_values()) better_ = sign_ * found.bound();
      if (side == Side::outer && found.status() == Status::infeasible) better_ = -infinity;
      return true;
    } catch (const Error&) {
      return false;
    }
  }

  void prove() {
    if (relaxed_ && conservative_ && (better_ == -infinity || worse_ == infinity)) return;
    const Solution proven = Refine{.bound = Bound{}}.run(model_, session_);
    better_ = (std::min)(better_, sign_ * proven.bound());
    if (!relaxed_ || better_ == -infinity || has_samples()) relaxed_ = proven;
    auto outcome = std::make_shared<Outcome>(Access::outcome(
        proven.has_values()
            ? Refine{.tolerance = strict_tolerance, .max_iterations = lps_to_polish, .from = proven}
                  .run(model_, session_)
            : proven));
    if (!holds(*outcome)) *outcome = Access::outcome(proven);
    const auto found = Access::make<Solution>(outcome);
    if (holds(*outcome) && sign_ * found.true_objective() > worse_) {
      outcome->result.status = proven.status();
      outcome->result.message = proven.message();
      outcome->result.objective = found.true_objective();
      worse_ = sign_ * found.true_objective();
      conservative_ = found;
    } else if (!conservative_) {
      outcome->result = {.status = proven.has_values() ? Status::stalled : proven.status(),
                         .bound = proven.bound(),
                         .message = "No schedule was found that truly holds."};
      conservative_ = found;
    }
  }

  [[nodiscard]] bool holds(const Outcome& outcome) const {
    return outcome.result.feasible &&
           Audit::unsorted(outcome.record.data(), outcome.slot_values.truth,
                           std::isinf(worse_) ? lenient_tolerance : strict_tolerance)
               .empty();
  }

  const Model& model_;
  lp::Session& session_;
  double sign_;
  std::optional<Solution> conservative_;
  std::optional<Solution> relaxed_;
  double worse_ = -infinity;
  double better_ = infinity;
};

HEADRACE_INLINE Bracket Bracketing::run(const Model& model, lp::Session& session) const {
  return Bracketer::run(model, session);
}

}  // namespace detail

HEADRACE_INLINE Solution Conservative::run(const Model& model, lp::Session& session) const {
  Solution found = detail::solve_one_sided(model, session, detail::Side::inner);
  detail::check_beyond_samples(found);
  return found;
}

}  // namespace headrace
