/// The definitions of `sddp/future_value.hpp`.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/path_text.hpp>
#include <headrace/io/file.hpp>
#include <headrace/sddp/detail/ending.hpp>
#include <headrace/sddp/detail/policy_file.hpp>
#include <headrace/sddp/future_value.hpp>

namespace headrace::sddp {

HEADRACE_INLINE FutureValue::FutureValue(std::shared_ptr<const detail::Ending> ending)
    : ending_{std::move(ending)} {
  detail::check_bounded(ending_->future);
}

HEADRACE_INLINE FutureValue FutureValue::load(const std::filesystem::path& path, int stage,
                                              std::optional<int> markov_state) {
  const detail::StoredPolicy policy =
      detail::PolicyReader::read(io::read_file(path), headrace::detail::path_text(path));
  detail::check_stage(stage, static_cast<int>(policy.stages.size()));
  const detail::StoredStage& own = policy.stages[stage];
  const int state = detail::chosen_state(stage, markov_state, static_cast<int>(own.nodes.size()));
  return FutureValue{std::make_shared<const detail::Ending>(
      detail::Ending{{policy.labels, own.handovers, policy.needed, policy.sign},
                     own.nodes[state].restored(own.discount, false)})};
}

HEADRACE_INLINE std::vector<std::string> FutureValue::state_names() const {
  return detail::names_of(ending_->valuation.labels);
}

HEADRACE_INLINE double FutureValue::operator()(const std::vector<double>& state) const {
  return detail::value_of(ending_->valuation, ending_->future, state);
}

HEADRACE_INLINE std::vector<double> FutureValue::water_values(
    const std::vector<double>& state) const {
  return detail::water_values_of(ending_->valuation, ending_->future, state);
}

HEADRACE_INLINE DynamicSum FutureValue::add_to(Model& model, const GivenStates& given) const {
  if (!has_objective(model))
    detail::fail(
        "end value: the model has no objective to add it to. Call maximize() or minimize() first.");
  return end(model, given);
}

HEADRACE_INLINE DynamicSum FutureValue::end(Model& model, const GivenStates& given) const {
  const detail::Future& future = ending_->future;
  const std::vector<detail::Cut>& cuts = future.cuts.all();
  const detail::StateFinder finder{ending_->valuation, model, given};
  std::vector<DynamicSum> state;
  state.reserve(ending_->valuation.labels.size());
  for (std::size_t i = 0; i < ending_->valuation.labels.size(); ++i)
    state.push_back(finder.at_end(i));

  std::vector<std::size_t> distinct;
  std::set<detail::Vector> seen;
  for (std::size_t k = 0; k < cuts.size(); ++k) {
    detail::Vector plane = cuts[k].slopes;
    plane.push_back(cuts[k](detail::Vector(state.size())));
    if (seen.insert(std::move(plane)).second) distinct.push_back(k);
  }
  const double reference =
      cuts.empty() ? future.floor : future.believed(finder.at_start(cuts.back().at));
  DynamicSum added;
  model.atomically([&] {
    const Scalar beyond = detail::add_cuts(model, state, future, distinct, reference);
    added = add_cost(model, future.discount * (beyond + reference));
  });
  return added;
}

}  // namespace headrace::sddp
