/// Finds a policy's states in another model, by their names.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include <headrace/sddp/detail/states.hpp>

namespace headrace::sddp::detail {

/// What a `FutureValue` holds.
struct Ending {
  Valuation valuation{};
  Future future{};
};

class StateFinder {
 public:
  /// All three must outlive it.
  StateFinder(const Valuation& valuation, const Model& model,
              const std::map<std::string, DynamicSum>& given)
      : valuation_{valuation}, model_{model}, given_{given}, series_{series_by_key(model)} {
    for (const auto& entry : given) {
      const auto named = [&](const StateLabel& label) { return same(label.name, entry.first); };
      if (std::none_of(valuation.labels.begin(), valuation.labels.end(), named))
        fail("end value: '{}' is given, but the policy has no such state. See state_names().",
             entry.first);
    }
  }

  /// The value of a state at the model's end.
  [[nodiscard]] DynamicSum at_end(std::size_t state) const {
    const StateLabel& label = valuation_.labels[state];
    const Handover& handover = valuation_.handovers[state];
    for (const auto& [name, value] : given_) {
      if (same(label.name, name)) return value;
    }
    if (!handover.used) return handover.usual;
    const ListedSeries& own = series_of(label);
    const std::vector<std::vector<StepShare>> shares = history_shares(
        model_.timeline(), model_.timeline().size() - 1, own.layout, handover.layout, label.back);
    DynamicSum sum;
    for (const StepShare share : shares.back()) {
      // The oldest value that the model has stands for all before it.
      sum +=
          share.weight * own.series[(std::max)(share.step, -static_cast<int>(own.history.size()))];
    }
    return sum;
  }

  /// The state at the model's start, as far as that is known.
  [[nodiscard]] Vector at_start(Vector otherwise) const {
    for (std::size_t i = 0; i < otherwise.size(); ++i) {
      const auto found = series_.find(valuation_.labels[i].series);
      if (found != series_.end() && !found->second.history.empty() &&
          !given_.contains(valuation_.labels[i].name))
        otherwise[i] = found->second.history[0];
    }
    return otherwise;
  }

 private:
  /// A file of version 1 has an underscore for each space.
  [[nodiscard]] static bool same(const std::string& stored, const std::string& name) {
    return stored == name || stored == stored_name(name);
  }

  [[nodiscard]] const ListedSeries& series_of(const StateLabel& label) const {
    auto found = series_.find(label.series);
    if (found == series_.end())
      found = std::find_if(series_.begin(), series_.end(),
                           [&](const auto& entry) { return same(label.series, entry.first); });
    if (label.series.empty() || found == series_.end())
      fail(
          "end value: the policy has the state '{}', and this model has no such series. Name one "
          "so, or pass a number or an expression for it in `given`.",
          label.name);
    const auto second = [&](const StateLabel& other) {
      return other.series == label.series + "#2";
    };
    if (series_.contains(found->first + "#2") &&
        std::none_of(valuation_.labels.begin(), valuation_.labels.end(), second))
      fail(
          "end value: this model has several series called '{}'. Pass the one that is the state in "
          "`given`.",
          label.series);
    const std::string& unit = found->second.unit;
    if (!unit.empty() && !label.unit.empty() && unit != label.unit)
      fail(
          "end value: the policy has '{}' in {}, and this model in {}. Use the same units, or pass "
          "it converted in `given`.",
          label.name, label.unit, unit);
    return found->second;
  }

  const Valuation& valuation_;
  const Model& model_;
  const std::map<std::string, DynamicSum>& given_;
  std::map<std::string, ListedSeries> series_;
};

}  // namespace headrace::sddp::detail
