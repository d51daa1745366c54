/// Puts the rows and columns that a diagnosis found into the user's words, with steps merged.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <headrace/model/detail/diagnosis/elastic_limits.hpp>
#include <headrace/model/diagnosis.hpp>

namespace headrace::detail {

class Findings {
 public:
  /// `one` has no steps yet. Within a family, the largest amount speaks for all.
  void add(int family, int step, Finding one) {
    const auto [at, fresh] = index_.try_emplace(family, all_.size());
    if (fresh) all_.push_back(one);
    Finding& merged = all_[at->second];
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
  std::map<int, std::size_t> index_;
  std::vector<Finding> all_;
};

[[nodiscard]] inline int step_of(const ModelData& data, const LimitRow& item) {
  if (item.constraint >= 0) return latest_step(data, data.constraints.terms(item.constraint));
  return data[item.cell].scalar ? -1 : item.cell.step;
}

[[nodiscard]] inline Finding describe(const ModelData& data, const LimitRow& item) {
  const auto with_unit = [](std::string name, const std::string& text, const std::string& unit) {
    return Finding{
        .name = std::move(name), .what = unit.empty() ? text : text + " " + unit, .unit = unit};
  };
  if (item.constraint >= 0) {
    const Terms terms = data.constraints.terms(item.constraint);
    const std::string label{data.constraints.label(item.constraint)};
    if (!label.empty() && terms.size() > 4) return {.name = label, .unit = unit_of(data, terms)};
    return with_unit(
        label, bounded_text(terms_text(data, terms), data.constraints.bounds(item.constraint)),
        unit_of(data, terms));
  }
  const Quantity& quantity = data[item.cell];
  if (quantity.kind == Kind::variable)
    return with_unit(quantity.name, bounded_text(data.name(item.cell), item.bounds), quantity.unit);
  const auto ends = [&](int argument, Interval domain) {
    return bounded_text(data.name({argument, item.cell.step}), domain);
  };
  std::string text = "its table covers " + ends(quantity.x(), quantity.table->x_domain());
  if (quantity.table->is_surface())
    text += " and " + ends(quantity.z(), quantity.table->z_domain());
  return {.name = quantity.name, .what = text};
}

[[nodiscard]] inline std::vector<Finding> describe(const ModelData& data,
                                                   const std::vector<LimitRow>& items) {
  Findings findings;
  for (const LimitRow& item : items)
    findings.add(item.family, step_of(data, item), describe(data, item));
  return std::move(findings).take();
}

/// How far true values are past an item, in its own units: negative below, positive above.
[[nodiscard]] inline double excess(const ModelData& data, const CellValues& truth,
                                   const LimitRow& item) {
  const auto past = [](double value, Interval bounds) {
    return add_cancelling(value, -bounds.clamp(value));
  };
  if (item.constraint >= 0) {
    return past(total(data, truth, data.constraints.terms(item.constraint)),
                data.constraints.bounds(item.constraint));
  }
  const Quantity& quantity = data[item.cell];
  if (quantity.kind == Kind::variable) return past(truth[data.index(item.cell)], item.bounds);
  const double x =
      past(truth[data.index({quantity.x(), item.cell.step})], quantity.table->x_domain());
  return x != 0
             ? x
             : past(truth[data.index({quantity.z(), item.cell.step})], quantity.table->z_domain());
}

/// What it takes for the true values to keep those items that gave way.
[[nodiscard]] inline std::vector<Finding> describe_changes(const ModelData& data,
                                                           const CellValues& truth,
                                                           const std::vector<LimitRow>& items) {
  Findings findings;
  for (const LimitRow& item : items) {
    Finding one = describe(data, item);
    one.amount = excess(data, truth, item);
    if (one.amount == 0) continue;
    const bool table = item.constraint < 0 && data[item.cell].kind == Kind::table;
    one.what = table ? fmt::format("extend its table by {}, as {}",
                                   show(std::abs(one.amount), {}, 6), "it" + one.what.substr(9))
                     : fmt::format("{} the limit by {}{}{}", one.amount > 0 ? "raise" : "lower",
                                   show(std::abs(one.amount), one.unit, 6),
                                   one.what.empty() ? "" : ", in ", one.what);
    findings.add(item.family, step_of(data, item), std::move(one));
  }
  return std::move(findings).take();
}

}  // namespace headrace::detail
