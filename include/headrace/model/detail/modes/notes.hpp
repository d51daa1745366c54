/// What a solution's message says beyond its status: limits that are truly broken, and assumptions
/// that fail.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/detail/simulation/audit.hpp>
#include <headrace/model/detail/simulation/replay.hpp>
#include <headrace/model/solution.hpp>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::detail {

/// A limit that is broken by a smaller share is not worth a word.
inline constexpr double noted_share = 1e-6;

[[gnu::cold]] inline void add_note(std::string& message, const std::string& note) {
  message += message.empty() || note.empty() ? note : " " + note;
}

/// The values with every state worked out again from its equations. None, if that cannot be done.
[[nodiscard]] inline std::optional<CellValues> replayed(const Analysis& analysis,
                                                        CellValues values) {
  const ModelData& data = analysis.data();
  for (const Quantity& quantity : data.quantities) {
    for (int t = 0; quantity.state && t < quantity.length; ++t)
      values[quantity.first_cell + t] = quantity.input(t);
  }
  try {
    return Replay::run(data, analysis.order(), std::move(values)).values;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// For each assumption, the first step at which it fails.
[[nodiscard]] inline std::vector<std::string> failed_assumptions(const ModelData& data,
                                                                 const CellValues& values) {
  std::vector<std::string> notes;
  std::string last;
  for (const BrokenLimit& limit : broken_assumptions(data, values, noted_share)) {
    if (notes.empty() || limit.name != last) notes.push_back(limit.text);
    last = limit.name;
  }
  return notes;
}

/// A model with no solution has no schedule to check, so this checks the one that does the least.
[[nodiscard, gnu::cold]] inline std::vector<std::string> assumptions_failed_at_rest(
    const Analysis& analysis) {
  const ModelData& data = analysis.data();
  if (data.assumptions.empty()) return {};
  CellValues values = analysis.known();
  for (const Quantity& quantity : data.quantities) {
    for (int t = 0; quantity.kind == Kind::variable && t < quantity.length; ++t) {
      double& value = values[quantity.first_cell + t];
      if (!is_known(value)) value = quantity.bounds_at(t).clamp(0);
    }
  }
  for (int q = 0; q < data.size(); ++q) {
    if (data.quantities[q].varied_initial < 0) continue;
    if (const double given = earlier_value(data, {q, -1}).value; is_known(given))
      values[data.index({q, -1})] = given;
  }
  const std::optional<CellValues> resting = replayed(analysis, std::move(values));
  std::vector<std::string> notes =
      resting ? failed_assumptions(data, *resting) : std::vector<std::string>{};
  for (std::string& note : notes) note.insert(0, "With every decision at its least, ");
  return notes;
}

/// Says which of the model's assumptions fail, and gives the outcome back as a solution.
[[nodiscard]] inline Solution with_assumptions_noted(std::shared_ptr<Outcome> outcome) {
  const Analysis& analysis = *outcome->record.analysis;
  if (outcome->result.feasible || outcome->result.status == Status::infeasible) {
    for (const std::string& note :
         outcome->result.feasible ? failed_assumptions(analysis.data(), outcome->slot_values.truth)
                                  : assumptions_failed_at_rest(analysis))
      add_note(outcome->result.message, note);
  }
  return Access::make<Solution>(std::move(outcome));
}

/// Says so if the schedule of a single linearization breaks a limit on the true tables. An equation
/// that settles a state is no limit, so if one is off, a simulation has the say.
inline void note_broken_limits(Outcome& outcome) {
  if (!outcome.result.feasible || outcome.record.exact()) return;
  const ModelData& data = outcome.record.data();
  const CellValues& truth = outcome.slot_values.truth;
  bool drifts = false;
  for (int c = 0; c < data.constraints.size() && !drifts; ++c) {
    const Interval bounds = data.constraints.bounds(c);
    const Terms terms = data.constraints.terms(c);
    drifts = bounds.width() == 0 &&
             std::abs(total(data, truth, terms) - bounds.lower) >
                 rounding_share * (magnitude(data, truth, terms) + std::abs(bounds.lower));
  }
  const std::optional<CellValues> simulated =
      drifts ? replayed(*outcome.record.analysis, truth) : std::nullopt;
  const std::vector<BrokenLimit> broken =
      Audit::unsorted(data, simulated ? *simulated : truth, noted_share);
  if (broken.empty()) return;
  add_note(
      outcome.result.message,
      formatted(
          "This is the answer to the linearization, and on the true tables its schedule breaks {} "
          "limit(s). At worst, {}. Solve with hr::Refine or hr::Exact.",
          broken.size(), std::min_element(broken.begin(), broken.end(), Audit::worse)->text));
}

}  // namespace headrace::detail
