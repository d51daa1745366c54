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

/// Steps in rising order, as runs: "step 4", or "steps 0-23, 40". Past six runs it counts the rest.
[[nodiscard]] std::string steps_text(const std::vector<int>& steps);

/// One constraint, bound or variable, with all its steps.
struct Finding {
  std::string name{};        ///< the constraint's label, or the variable's or the slot's name
  std::vector<int> steps{};  ///< rising. None for what has no step
  std::string what{};  ///< as written, at its first step. For a change, at its largest. A long
                       ///< equation goes by its label alone
  double amount = 0;   ///< the largest change, or the sign with which a variable runs away
  std::string unit{};

  /// "min_outflow, steps 0-167: outflow[0] >= 1600 cfs"
  [[nodiscard]] std::string text() const;
};

enum class Cause : std::uint8_t {
  none,             ///< the model has solutions, and none runs away
  conflict,         ///< proven: the limits cannot all hold on the true tables
  likely_conflict,  ///< they conflict at the nearest point that was found, but the model is
                    ///< nonconvex
  linearization,    ///< the true model is fine, and only its single linearization is not
  unbounded,
};

struct DiagnosisOptions {
  /// Called before each solve, with the number of those so far. Return false to cancel.
  std::function<bool(int solves)> progress{};
};

struct Diagnosis {
  Cause cause = Cause::none;
  std::vector<Finding> conflict{};  ///< a small set of limits that cannot all hold
  std::vector<Finding> changes{};   ///< the least that would make room for a solution
  std::vector<Finding> runaway{};   ///< the variables along which the objective grows without end
  std::vector<std::string> approximated{};  ///< for `linearization`: the slots that are to blame
  std::vector<std::string> notes{};  ///< assumptions of the model that fail, and may be the cause
  bool cancelled = false;            ///< then nothing else in it says anything

  /// The limits are those that conflict where refinement came nearest to a solution, so others may
  /// have a part in it too.
  bool nearest = false;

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
