/// Whether a point is a local optimum.
///
/// A small trust region makes every gain small, so the LPs that found a point prove nothing about
/// it. These are in a fresh box. A column that feeds only curves may cross its whole range, as the
/// LP is then never better than the truth. One that feeds a surface in both its arguments may move
/// by the square root of the tolerance, within which the surface's twist stays below the tolerance.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <headrace/core/detail/random.hpp>
#include <headrace/model/detail/modes/descent.hpp>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace headrace::detail {

class StoppingTest {
 public:
  StoppingTest(const Refine& options, const LocalModel& model, Stepper& stepper)
      : options_{options}, model_{model}, stepper_{stepper} {}

  [[nodiscard]] std::vector<double> radii() const {
    return model_.radii(std::sqrt(options_.tolerance));
  }

  /// The gain that a local optimum may leave.
  [[nodiscard]] double allowance(const LocalPoint& point, const Step& step) const {
    return (std::max)(options_.tolerance * point.scale, step.noise);
  }

  /// The best step with the integers fixed, and each side of a bend as it was last chosen. With a
  /// `price`, mending a row is a gain too.
  [[nodiscard]] Step best_step(const LocalPoint& point, double enough, double price = 0) {
    return stepper_.solve(
        point, {box_around(model_, point, {radii(), 1}), closeness(options_), price}, enough);
  }

  /// The best step across the columns' whole sizes, by tangents. A bend that the test keeps may be
  /// undone by one that it leaves out, and then hides a slope that goes on.
  [[nodiscard]] Step long_step(const LocalPoint& point) {
    return stepper_.solve(point,
                          {.box = box_around(model_, point, {model_.radii(1), 1}),
                           .close = closeness(options_),
                           .tangents = true},
                          infinity);
  }

  /// A step along what is flat at the point, to the edge of the test's box. A column on a bound is
  /// nudged off it, and any other to either side. If `half` is 0 or 1, every other column is nudged
  /// the opposite way.
  [[nodiscard]] Step step_aside(const LocalPoint& point, int half, bool at_any_cost = false) {
    constexpr double share_of_slopes = 1e-3;  // what the objective counts as, at the least
    const StepRequest request{
        .box = box_around(model_, point, {model_.radii(std::sqrt(options_.tolerance), true), 1}),
        .close = closeness(options_),
        .tangents = true};
    return stepper_.solve(point, request, infinity, [&](lp::Problem& problem) {
      if (at_any_cost) std::fill(problem.cost.begin(), problem.cost.end(), 0.0);
      double size = point.scale;
      for (std::size_t j = 0; j < request.box.size(); ++j) {
        if (std::isfinite(request.box[j].width()))
          size = (std::max)(size,
                            share_of_slopes * std::abs(problem.cost[j]) * request.box[j].width());
      }
      Random random{options_.seed, 0};
      for (int j = 0, nudged = 0; j < std::ssize(request.box); ++j) {
        const Interval box = request.box[j];
        if (!(box.width() > 0) || std::isinf(box.width())) continue;
        const bool up = box.lower == 0 || (box.upper > 0 && random.uniform() < 0.5);
        const double nudge =
            (up ? 1 : -1) * options_.tolerance * (size > 0 ? size : 1) / box.width();
        problem.cost[j] += nudged++ % 2 == half ? -nudge : nudge;
      }
    });
  }

  /// Tries the other sides of the bends that `first` had to choose on, and gives a step that gains
  /// more than `allowed`, or one that failed. A few bends are tried in every combination. More are
  /// split in two by each binary digit of their number, which sets every pair against each other.
  [[nodiscard]] std::optional<Step> other_sides(const LocalPoint& point, const Step& first,
                                                double allowed, double price = 0) {
    const std::vector<SideChoice> choices = worth_trying(first.choices, allowed - first.merit);
    const std::size_t count = choices.size();
    const bool all = count <= most_in_every_combination;
    const std::size_t patterns = count == 0 ? 0
                                 : all      ? std::size_t{1} << count
                                            : 2 * (1 + std::bit_width(count - 1));
    for (std::size_t pattern = 0; pattern < patterns; ++pattern) {
      for (std::size_t k = 0; k < count; ++k) {
        const std::size_t digit = all ? pattern >> k : ((2 * k) >> (pattern / 2)) ^ pattern;
        stepper_.choose(choices[k], digit % 2 == 0 ? 1 : -1);
      }
      Step step = best_step(point, allowed, price);
      if (step.status != Status::optimal || step.merit > (std::max)(allowed, step.noise))
        return step;
    }
    return std::nullopt;
  }

  /// The best step in which some integers move by one, to values that are not among `tried`. With
  /// `wide`, all other columns may cross their whole range. `pushes` are as in `StepRequest`.
  [[nodiscard]] Step integer_step(const LocalPoint& point,
                                  const std::vector<std::vector<double>>& tried, bool wide,
                                  double enough, const CellValues* pushes = nullptr) {
    StepRequest request{box_around(model_, point, {wide ? model_.radii(1) : radii(), 1}),
                        closeness(options_), 0, true, pushes};
    for (const int j : model_.integers()) {
      const Interval bounds = model_.bounds()[j];
      const double at = point.columns[j];
      request.box[j] = {at - 1 >= bounds.lower - whole_tolerance ? -1.0 : 0.0,
                        at + 1 <= bounds.upper + whole_tolerance ? 1.0 : 0.0};
    }
    return stepper_.solve(point, std::move(request), enough, [&](lp::Problem& problem) {
      std::vector<Move> moves;
      for (const int j : model_.integers()) moves.push_back(add_move(problem, j));
      exclude(problem, moves, point.columns, point.columns);
      for (const std::vector<double>& values : tried)
        exclude(problem, moves, point.columns, values);
    });
  }

  /// The best step in which every column, the integers too, may cross its whole range, or `share`
  /// of that if it feeds a surface. `price` is as for `best_step`.
  [[nodiscard]] Step free_step(const LocalPoint& point, const CellValues& pushes, double share,
                               double price, bool thorough) {
    StepRequest request{box_around(model_, point, {model_.radii(share), 1}),
                        closeness(options_),
                        price,
                        true,
                        &pushes,
                        thorough};
    for (const int j : model_.integers()) {
      const Interval bounds = model_.bounds()[j];
      request.box[j] = intersection({std::ceil(bounds.lower - whole_tolerance) - point.columns[j],
                                     std::floor(bounds.upper + whole_tolerance) - point.columns[j]},
                                    {-widest_move, widest_move});
    }
    return stepper_.solve(point, std::move(request), 0, [&](lp::Problem& problem) {
      problem.integers.insert(problem.integers.begin(), model_.integers().begin(),
                              model_.integers().end());
    });
  }

  /// The same with nothing else moving, on the true tables. It sees what two integers gain together
  /// in one surface, which no LP does. There may be none, and with many integers it tries none.
  [[nodiscard]] std::optional<LocalPoint> best_neighbour(const LocalPoint& point) const {
    const std::vector<int>& integers = model_.integers();
    std::optional<LocalPoint> best;
    if (integers.size() > most_in_every_combination || !model_.has_twist()) return best;
    for (int code = 0; code < std::pow(3, integers.size()); ++code) {
      std::vector<double> columns = point.columns;
      int digits = code;
      for (const int j : integers) columns[j] += std::exchange(digits, digits / 3) % 3 - 1;
      LocalPoint there = model_.at(std::move(columns));
      if (there.gain > (best ? best->gain : point.gain) && keeps_rows(there, options_) &&
          keeps_linear_limits(there))
        best = std::move(there);
    }
    return best;
  }

 private:
  static constexpr std::size_t most_in_every_combination = 4;
  static constexpr double whole_tolerance = 1e-9;
  static constexpr double widest_move = 100;  ///< of an integer

  [[nodiscard]] bool keeps_linear_limits(const LocalPoint& point) const {
    const auto keeps = [](Interval bounds, double value, double size) {
      return std::abs(value - bounds.clamp(value)) <= whole_tolerance * size;
    };
    return std::all_of(model_.integers().begin(), model_.integers().end(),
                       [&](int j) { return keeps(model_.bounds()[j], point.columns[j], 1); }) &&
           std::all_of(model_.rows().begin(), model_.rows().end(), [&](const LocalRow& row) {
             return row.curved >= 0 ||
                    keeps(row.bounds, total(model_.data(), point.truth, row.terms),
                          magnitude(model_.data(), point.truth, row.terms));
           });
  }

  /// Leaves out as many choices as could not, all together, gain more than `room`.
  [[nodiscard]] static std::vector<SideChoice> worth_trying(std::vector<SideChoice> choices,
                                                            double room) {
    std::sort(choices.begin(), choices.end(), [](const SideChoice& a, const SideChoice& b) {
      return std::tie(b.stake, a.cell, a.axis) < std::tie(a.stake, b.cell, b.axis);
    });
    while (!choices.empty() && (room -= choices.back().stake) >= 0) choices.pop_back();
    return choices;
  }

  /// For one integer, the terms that are 1 if it goes up, and if it goes down. A way that is closed
  /// has a value of 0.
  using Move = std::array<lp::Entry, 2>;

  /// An integer that can go only one way is its own binary.
  [[nodiscard]] static Move add_move(lp::Problem& problem, int column) {
    if (problem.column_lower[column] == 0 || problem.column_upper[column] == 0) {
      problem.integers.insert(
          std::lower_bound(problem.integers.begin(), problem.integers.end(), column), column);
      return {{{column, problem.column_upper[column]}, {column, problem.column_lower[column]}}};
    }
    const int up = add_binary(problem);
    const int down = add_binary(problem);
    problem.add_row({0, 0}, {{column, 1}, {up, -1}, {down, 1}});
    problem.add_row({.upper = 1}, {{up, 1}, {down, 1}});
    return {{{up, 1}, {down, 1}}};
  }

  /// Adds the row that says that some integer must end elsewhere than in `values`.
  void exclude(lp::Problem& problem, const std::vector<Move>& moves,
               const std::vector<double>& from, const std::vector<double>& values) const {
    const std::vector<int>& integers = model_.integers();
    if (std::any_of(integers.begin(), integers.end(),
                    [&](int j) { return std::abs(values[j] - from[j]) > 1; }))
      return;
    double least = 1;
    for (std::size_t k = 0; k < integers.size(); ++k) {
      for (const std::size_t way : {0U, 1U}) {
        const bool taken = values[integers[k]] - from[integers[k]] == (way == 0 ? 1 : -1);
        if (moves[k][way].value != 0)
          problem.add_entry(moves[k][way].column,
                            taken ? -moves[k][way].value : moves[k][way].value);
        least -= taken ? 1 : 0;
      }
    }
    problem.close_row({.lower = least});
  }

  const Refine& options_;
  const LocalModel& model_;
  Stepper& stepper_;
};

}  // namespace headrace::detail
