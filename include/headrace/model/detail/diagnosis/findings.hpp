/// Puts the rows and columns that a diagnosis found into the user's words, with steps merged.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/numbering.hpp>
#include <headrace/model/detail/diagnosis/elastic_limits.hpp>
#include <headrace/model/diagnosis.hpp>

namespace headrace::detail {

class Findings {
 public:
  /// `one` has no steps yet. Within a family, the largest amount speaks for all.
  void add(int family, int step, Finding one) {
    const auto [at, fresh] = index_.add({family});
    if (fresh) all_.push_back(one);
    Finding& merged = all_[at];
    if (std::abs(one.amount) > std::abs(merged.amount)) {
      one.steps = std::move(merged.steps);
      merged = std::move(one);
    }
    if (step >= 0) merged.steps.push_back(step);
  }

  [[nodiscard]] std::vector<Finding> take() && {
    for (Finding& finding : all_) {
      std::sort(finding.steps.begin(), finding.steps.end());
      finding.steps.erase(std::unique(finding.steps.begin(), finding.steps.end()),
                          finding.steps.end());
    }
    return std::move(all_);
  }

 private:
  Numbering index_;
  std::vector<Finding> all_;
};

[[nodiscard]] inline Finding describe(const ModelData& data, const ModelLimit& limit) {
  const auto with_unit = [](std::string name, const std::string& text, const std::string& unit) {
    return Finding{
        .name = std::move(name), .what = unit.empty() ? text : text + " " + unit, .unit = unit};
  };
  if (limit.constraint >= 0) {
    const Terms terms = data.constraints.terms(limit.constraint);
    const std::string label{data.constraints.label(limit.constraint)};
    if (!label.empty() && terms.size() > most_terms_shown)
      return {.name = label, .unit = unit_of(data, terms)};
    return with_unit(
        label, bounded_text(terms_text(data, terms), data.constraints.bounds(limit.constraint)),
        unit_of(data, terms));
  }
  const Quantity& quantity = data[limit.owner];
  if (quantity.kind == Kind::variable)
    return with_unit(quantity.name, bounded_text(data.name(limit.owner), limit.bounds),
                     quantity.unit);
  const auto ends = [&](int argument, Interval domain) {
    return bounded_text(data.name({argument, limit.owner.step}), domain);
  };
  std::string text = "its table covers " + ends(quantity.x(), quantity.function->x_domain());
  if (quantity.function->is_surface())
    text += " and " + ends(quantity.z(), quantity.function->z_domain());
  return {.name = quantity.name, .what = text};
}

[[nodiscard]] inline std::vector<Finding> describe(const ModelData& data,
                                                   const std::vector<LimitRow>& items) {
  Findings findings;
  for (const LimitRow& item : items)
    findings.add(item.family, step_of(data, item.limit), describe(data, item.limit));
  return std::move(findings).take();
}

/// How far true values are past a limit, in its own units: negative below, positive above. A table
/// is reported as one limit, by the first of its arguments that is past an end.
[[nodiscard]] inline double excess(const ModelData& data, const CellValues& truth,
                                   const ModelLimit& limit) {
  double amount = 0;
  const auto measure = [&](const ModelLimit& one) {
    const double value = value_of(data, truth, one);
    if (amount == 0) amount = add_cancelling(value, -one.bounds.clamp(value));
  };
  limit.kind == ModelLimit::Kind::table_ends ? for_each_limit(data, limit.owner, measure)
                                             : measure(limit);
  return amount;
}

/// What it takes for the true values to keep those items that gave way.
[[nodiscard]] inline std::vector<Finding> describe_changes(const ModelData& data,
                                                           const CellValues& truth,
                                                           const std::vector<LimitRow>& items) {
  Findings findings;
  for (const LimitRow& item : items) {
    Finding one = describe(data, item.limit);
    one.amount = excess(data, truth, item.limit);
    if (one.amount == 0) continue;
    const bool table = item.limit.kind == ModelLimit::Kind::table_ends;
    one.what = table ? formatted("extend its table by {}, as {}", show(std::abs(one.amount), {}, 6),
                                 "it" + one.what.substr(9))
                     : formatted("{} the limit by {}{}{}", one.amount > 0 ? "raise" : "lower",
                                 show(std::abs(one.amount), one.unit, 6),
                                 one.what.empty() ? "" : ", in ", one.what);
    findings.add(item.family, step_of(data, item.limit), std::move(one));
  }
  return std::move(findings).take();
}

}  // namespace headrace::detail
