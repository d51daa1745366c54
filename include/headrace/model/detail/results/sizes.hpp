/// How large the numbers of a model are, so that errors and steps can be shares of something.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <vector>

#include <headrace/model/detail/results/slot_values.hpp>
#include <headrace/table/detail/envelope.hpp>

namespace headrace::detail {

/// The height of each table over its arguments' ranges. Zero for what is no table.
[[nodiscard]] inline std::vector<double> table_heights(const ModelData& data) {
  std::vector<double> heights(data.size());
  Ranges ranges{data};
  for (int q = 0; q < data.size(); ++q) {
    if (data.quantities[q].kind == Kind::function) heights[q] = ranges[q].range.width();
  }
  return heights;
}

struct RelativeError {
  double share = 0;
  Cell cell{};
};

/// The most that an argument reaches at the steps of a slot, or `share` of the terms that it is the
/// sum of.
[[nodiscard]] inline double argument_size(const ModelData& data, const CellValues& truth,
                                          const Quantity& slot, int axis, double share = 1) {
  const Definition& sum = data.quantities[slot.sources[axis]].definition;
  double size = 0;
  for (const int t : slot.steps()) {
    const Cell argument{slot.sources[axis], t};
    if (!slot.exists(t)) continue;
    size = (std::max)(size, std::abs(value_at(data, truth, argument)));
    if (!sum.empty() && !data.is_past(argument))
      size = (std::max)(size, share * magnitude(data, truth, sum.at(t)));
  }
  return size;
}

/// How far a formula's values are apart, over arguments of about the size that they have. A formula
/// has no rows, and a far bound says nothing of what matters. An argument that is zero throughout
/// counts as `size_of_zero`.
[[nodiscard]] inline double usual_height(const Analysis& analysis, const CellValues& truth, int q,
                                         double size_of_zero = 1) {
  constexpr double rounding = 1e-13;  // of an argument's range
  const ModelData& data = analysis.data();
  const Quantity& slot = data.quantities[q];
  const FunctionInUse& use = analysis.use(q);
  std::array<Interval, 2> nearby{use.x_reach, use.z_reach};
  for (int axis = 0; axis < std::ssize(slot.sources); ++axis) {
    const double size = argument_size(data, truth, slot, axis);
    const double width = nearby[axis].width();
    const double most =
        2 * (size > (std::isfinite(width) ? rounding * width : 0) ? size : size_of_zero);
    nearby[axis] = {nearby[axis].clamp(-most), nearby[axis].clamp(most)};
  }
  Interval heights = nowhere;
  for (const double x : {nearby[0].lower, nearby[0].middle(), nearby[0].upper}) {
    for (const double z : {nearby[1].lower, nearby[1].upper}) {
      const double y = function_value(data, {q, 0}, x, z);
      heights = hull(heights, {y, y});
    }
  }
  return heights.width();
}

/// The size of each table slot: the largest value that it takes, or its table's height if that is
/// less. So a pool is judged by its range, not its datum.
[[nodiscard]] inline std::vector<double> slot_sizes(const Analysis& analysis,
                                                    const std::vector<double>& heights,
                                                    const CellValues& truth) {
  constexpr double least_share_of_height = 1e-3;
  constexpr double most_rows_in_height = 100;
  constexpr double least_size = 1e-30;
  const ModelData& data = analysis.data();
  std::vector<double> sizes(data.size());
  for (int q = 0; q < data.size(); ++q) {
    const Quantity& slot = data.quantities[q];
    if (slot.kind != Kind::function) continue;
    double largest = 0;
    for (const int t : slot.steps())
      largest = (std::max)(largest, std::abs(truth[slot.first_cell + t]));
    // A far bound or a far row makes a table high, and says nothing of what matters.
    const double rows =
        slot.function->is_table()
            ? LocalNoise{analysis.use(q).table().blocks().back().points}.core().width()
            : usual_height(analysis, truth, q);
    double height = heights[q];
    if (height > 0 && std::isfinite(height)) largest = (std::min)(largest, height);
    if (!(height > 0) || height > most_rows_in_height * rows)
      height = rows > 0 || std::isinf(height) ? rows : height;
    // A slot that is zero throughout, such as a spillway that never runs, still needs a size.
    sizes[q] = (std::max)({largest, least_share_of_height * height, least_size});
  }
  return sizes;
}

/// The error of each table cell, as a share of its slot's size.
[[nodiscard]] inline CellValues error_shares(const Analysis& analysis,
                                             const std::vector<double>& heights,
                                             const SlotValues& slot_values) {
  const ModelData& data = analysis.data();
  const std::vector<double> sizes = slot_sizes(analysis, heights, slot_values.truth);
  CellValues shares(data.cells);
  for (int q = 0; q < data.size(); ++q) {
    if (data.quantities[q].kind != Kind::function) continue;
    for (const int t : data.quantities[q].steps()) {
      const int i = data.index({q, t});
      shares[i] = std::abs(add_cancelling(slot_values.worst[i], -slot_values.truth[i])) / sizes[q];
    }
  }
  return shares;
}

[[nodiscard]] inline RelativeError worst_share(const ModelData& data, const CellValues& shares) {
  RelativeError worst;
  for (int q = 0; q < data.size(); ++q) {
    if (data.quantities[q].kind != Kind::function) continue;
    for (const int t : data.quantities[q].steps()) {
      if (shares[data.index({q, t})] > worst.share) worst = {shares[data.index({q, t})], {q, t}};
    }
  }
  return worst;
}

/// A distance that is far beyond a model's usual numbers. It stands for the range of a kink's
/// argument that has none, as the LP is exact across a kink however far it goes.
[[nodiscard]] inline double generous_distance(const ModelData& data) {
  constexpr double far_bound = 1e4;  // times the median number
  constexpr double generosity = 100;
  std::vector<double> numbers{1};
  const auto note = [&](double number) {
    if (number != 0 && std::isfinite(number)) numbers.push_back(std::abs(number));
  };
  for (const Quantity& quantity : data.quantities) {
    for (const double number : {quantity.bounds.lower, quantity.bounds.upper}) note(number);
    for (const auto* list : {&quantity.inputs, &quantity.history, &quantity.definition.constants})
      std::for_each(list->begin(), list->end(), note);
  }
  for (int c = 0; c < data.constraints.size(); ++c) {
    for (const double number : {data.constraints.bounds(c).lower, data.constraints.bounds(c).upper})
      note(number);
  }
  std::sort(numbers.begin(), numbers.end());
  return generosity * *(std::upper_bound(numbers.begin(), numbers.end(),
                                         far_bound * numbers[numbers.size() / 2]) -
                        1);
}

/// For each variable's column, the distance over which the tables that it feeds can change: its
/// range, or else what would carry an argument across its table. It is infinite for a column that
/// feeds no table cell for which `counts` holds.
template <std::predicate<Cell> Counts>
[[nodiscard]] std::vector<double> column_sizes(const Analysis& analysis, const Counts& counts) {
  constexpr double widest_range = 1e3;      // times that distance. A wider one stands for none
  constexpr double least_integer_size = 4;  // so that the usual first radius lets it move by one
  const ModelData& data = analysis.data();
  std::vector<double> size(data.cells, infinity);
  const auto note = [&](Cell cell, double distance) {
    if (!data.is_past(cell)) size[data.index(cell)] = (std::min)(size[data.index(cell)], distance);
  };
  double generous = 0;
  const std::vector<Cell>& cells = analysis.order().cells();
  for (auto at = cells.rbegin(); at != cells.rend(); ++at) {
    const Quantity& quantity = data[*at];
    const double own = size[data.index(*at)];
    if (is_known(analysis.known()[data.index(*at)])) continue;
    if (quantity.kind == Kind::function) {
      if (std::isinf(own) && !counts(*at)) continue;
      const FunctionInUse& use = analysis.use(at->quantity);
      if (use.open && generous == 0) generous = generous_distance(data);
      note({quantity.x(), at->step}, use.open ? generous : use.table().x_span().width());
      if (use.table().is_surface())
        note({quantity.z(), at->step}, use.open ? generous : use.table().z_span().width());
    } else if (!quantity.definition.empty()) {
      for (const StoredTerm term : quantity.definition.at(at->step)) {
        note(term.cell(), own / std::abs(term.coefficient()));
      }
    }
  }
  std::vector<double> sizes;
  for (const Quantity& quantity : data.quantities) {
    for (int t = 0; quantity.kind == Kind::variable && t < quantity.length; ++t) {
      const double fed = size[quantity.first_cell + t];
      const double range = quantity.bounds_at(t).width();
      sizes.push_back(std::isfinite(fed) && range > 0 && range < widest_range * fed ? range : fed);
      if (quantity.integer) sizes.back() = (std::max)(sizes.back(), least_integer_size);
    }
  }
  return sizes;
}

/// An objective whose terms cancel counts as this share of their sizes.
inline constexpr double cancelled_objective_share = 0.01;

/// What the objective's tolerance is a share of.
[[nodiscard]] inline double objective_scale(const ModelData& data, const CellValues& truth) {
  const Terms terms = data.objective.at(0);
  return (std::max)(std::abs(total(data, truth, terms)),
                    cancelled_objective_share * magnitude(data, truth, terms));
}

/// What a gap is a share of. Unlike a tolerance, it counts the objective's constant.
[[nodiscard]] inline double gap_scale(const ModelData& data, const CellValues& truth) {
  const Terms terms = data.objective.at(0);
  return (std::max)(std::abs(total(data, truth, terms, data.objective.constants[0])),
                    cancelled_objective_share * magnitude(data, truth, terms));
}

}  // namespace headrace::detail
