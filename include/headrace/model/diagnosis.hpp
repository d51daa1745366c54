/// Why a model has no optimum, in the user's names, steps and units.
///
///     if (!solution.has_values()) fmt::print("{}", model.diagnose(hr::Clp{}).text());
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <headrace/core/number.hpp>
#include <headrace/lp/session.hpp>

namespace headrace {

class Model;

/// Writes rising steps as runs: "step 4", or "steps 0-23, 40". After six runs it counts the rest.
[[nodiscard]] std::string steps_text(const std::vector<int>& steps);

/// One constraint, bound or variable, with all its steps.
struct Finding {
  std::string name{};        ///< the constraint's label, or the variable's or the slot's name
  std::vector<int> steps{};  ///< the steps involved, rising. Empty for what has no step
  /// The limit as it was written, at its first step, or for a change at the step where that is
  /// largest. It is empty for a long equation, which goes by its label alone.
  std::string what{};
  double amount = 0;   ///< the largest change, or the sign with which a variable runs away
  std::string unit{};  ///< the unit of `amount`, if it is known

  /// The finding as one line, such as "min_outflow, steps 0-167: outflow[0] >= 1600 cfs".
  [[nodiscard]] std::string text() const;
};

/// Why a model has no optimum, as far as a diagnosis can tell.
enum class Cause : std::uint8_t {
  none,      ///< the model has solutions, and none runs away
  conflict,  ///< proven: the limits cannot all hold on the true tables
  /// The limits conflict at the nearest point that was found. The model is nonconvex, so that is no
  /// proof.
  likely_conflict,
  linearization,  ///< the true model is fine, and only its single linearization is not
  unbounded,      ///< the objective can improve without end
};

/// The options of `Model::diagnose`.
struct DiagnosisOptions {
  /// Called before each solve, with the number of those so far. Return false to cancel.
  std::function<bool(int solves)> progress{};
};

/// What `Model::diagnose` found. Which lists are filled depends on `cause`.
struct Diagnosis {
  Cause cause = Cause::none;        ///< why there is no optimum
  std::vector<Finding> conflict{};  ///< a small set of limits that cannot all hold
  std::vector<Finding> changes{};   ///< the least changes to limits that would allow a solution
  std::vector<Finding> runaway{};   ///< the variables along which the objective grows without end
  std::vector<std::string> approximated{};  ///< for `linearization`: the slots that are to blame
  std::vector<std::string> notes{};  ///< assumptions of the model that fail, and may be the cause
  bool cancelled = false;            ///< whether it was cancelled. If so, ignore the other members

  /// The limits are those that conflict where refinement came nearest to a solution, so others may
  /// have a part in it too.
  bool nearest = false;

  /// The diagnosis as lines for a planner to read. A list of over 12 findings is cut to 10.
  [[nodiscard]] std::string text() const;
};

namespace detail {

/// The mode that `Model::diagnose` runs.
struct Diagnosing {
  DiagnosisOptions options{};

  [[nodiscard]] Diagnosis run(const Model& model, lp::Session& session) const;
};

}  // namespace detail

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/diagnosis/diagnosis.ipp>
#endif
