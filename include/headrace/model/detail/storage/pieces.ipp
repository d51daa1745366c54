/// The definitions of `model/pieces.hpp`.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/pieces.hpp>

namespace headrace {

HEADRACE_INLINE std::vector<double> PerStep::spread(const std::string& name, int steps) const {
  std::vector<double> all = constant_ ? std::vector(steps, values_[0]) : values_;
  detail::check_series(name, all, steps);
  return all;
}

HEADRACE_INLINE Pieces::Pieces(Model& model, const PiecesOptions& options)
    : name_{options.name.empty() ? "pieces" : options.name} {
  check(model, options);
  model.atomically([&] {
    add_choice(model, options);
    for (const Piecewise& each : options.linked) link(model, each);
  });
}

HEADRACE_INLINE void Pieces::check(const Model& model, const PiecesOptions& options) const {
  if (options.linked.empty())
    detail::fail("{}: `linked` is empty. List a series and its pieces.", name_);
  const Piecewise& first = options.linked.front();
  for (const Piecewise& each : options.linked) {
    if (each.pieces.empty())
      detail::fail("{}: {} has no pieces. Give one or more.", name_, model.name(each.series));
    if (each.pieces.size() == first.pieces.size()) continue;
    detail::fail("{}: {} has {} piece(s), but {} has {}. Give each the same number.", name_,
                 model.name(each.series), each.pieces.size(), model.name(first.series),
                 first.pieces.size());
  }
  if (options.on && !Interval{0, 1}.contains(model.range(*options.on))) {
    detail::fail("{}: {} can be outside 0 to 1, so it cannot say on or off. Give it those bounds.",
                 name_, model.name(*options.on));
  }
}

HEADRACE_INLINE void Pieces::add_choice(Model& model, const PiecesOptions& options) {
  const VariableOptions binary{.lower = 0, .upper = 1, .integer = true};
  if (options.on) {
    on = *options.on;
  } else {
    on = options.zero_point ? AnySeries{model.variable(name_ + ".on", binary)}
                            : model.input(name_ + ".on", std::vector(model.timeline().size(), 1.0));
  }
  for (std::size_t k = 1; k <= options.linked.front().pieces.size(); ++k) {
    const std::string piece = detail::formatted("{}.piece{}", name_, k);
    active.push_back(model.variable(piece, binary));
    const Variable start = model.variable(piece + ".start", {.lower = 0, .upper = 1});
    const Variable end = model.variable(piece + ".end", {.lower = 0, .upper = 1});
    for (const int t : model.steps()) model.require(start[t] + end[t] == active.back()[t], piece);
    weights_.emplace_back(start, end);
  }
  for (const int t : model.steps()) {
    model.require(sum(active, [t](Variable piece) { return piece[t]; }) == on[t],
                  name_ + ".choice");
  }
}

HEADRACE_INLINE void Pieces::link(Model& model, const Piecewise& linked) const {
  const std::string label = name_ + "." + model.name(linked.series);
  const int steps = model.timeline().size();
  std::vector<DynamicSum> values(steps);
  for (std::size_t k = 0; k < weights_.size(); ++k) {
    const std::string piece = detail::formatted("{}.piece{}", label, k + 1);
    const std::vector<double> start = linked.pieces[k].start.spread(piece + ".start", steps);
    const std::vector<double> end = linked.pieces[k].end.spread(piece + ".end", steps);
    for (const int t : model.steps())
      values[t] += start[t] * weights_[k].first[t] + end[t] * weights_[k].second[t];
  }
  for (const int t : model.steps()) model.require(linked.series[t] == values[t], label);
}

}  // namespace headrace
