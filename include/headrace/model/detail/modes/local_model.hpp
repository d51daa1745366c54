/// A model as the stopping test of a refinement sees it: columns, rows and true values.
///
/// It takes from a lowering only what is exact: which constraints became bounds, or were inverted
/// through a table. It uses none of the lowering's forms, and no tag.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/core/detail/numbering.hpp>
#include <headrace/model/detail/lowering/record.hpp>
#include <headrace/model/detail/modes/step_solver.hpp>
#include <headrace/model/detail/results/sizes.hpp>
#include <headrace/model/detail/simulation/audit.hpp>
#include <memory>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Decisions, and the truth about them.
struct LocalPoint {
  std::vector<double> columns{};
  CellValues truth{};
  double gain = 0;                   ///< the objective, negated if the model minimizes
  double scale = 0;                  ///< what the objective's tolerance is a share of
  std::vector<double> violations{};  ///< of each curved row, as a share of its `LocalRow::size`
  double worst = 0;                  ///< the largest violation, as a share of the sizes here
};

struct LocalRow {
  int row = 0;  ///< in the lowering
  Terms terms{};
  Interval bounds{};
  int curved = -1;  ///< its place among the rows that hold a table
  double size = 1;
};

class LocalModel {
 public:
  /// `bounds` are those of the variables' columns in the lowering that `record` is of. The rows
  /// take their sizes from `truth`.
  LocalModel(const LoweringRecord& record, std::vector<Interval> bounds, const CellValues& truth)
      : analysis_{record.analysis},
        data_{record.data()},
        bounds_{std::move(bounds)},
        heights_{table_heights(data_)},
        sizes_{column_sizes(*analysis_, [](Cell) { return true; })},
        twisted_{column_sizes(*analysis_, [&](Cell cell) { return is_twisted(cell); })} {
    add_rows(record);
    find_cells();
    Ranges ranges{data_};
    for (int q = 0; q < data_.size(); ++q) {
      const Quantity& quantity = data_.quantities[q];
      widths_.push_back(ranges[q].range.width());
      for (int t = 0; quantity.kind == Kind::variable && t < quantity.length; ++t) {
        if (quantity.integer && bounds_[column_cells_.size()].width() > 0)
          integers_.push_back(static_cast<int>(column_cells_.size()));
        column_cells_.push_back(data_.index({q, t}));
      }
    }
    find_spans(truth);
    find_shares();
    size_rows(truth);
  }
  LocalModel(const LocalModel&) = delete;
  LocalModel& operator=(const LocalModel&) = delete;
  ~LocalModel() = default;

  /// The violations of earlier points are then out of date.
  void size_rows(const CellValues& truth) {
    const std::vector<double> sizes = row_sizes(truth);
    // The rows of a unit that is off have next to no size, and would have a price to match.
    constexpr double share_when_off = 0.01;  // of their tables' heights
    const CellValues heights = has_shares() ? table_content(heights_) : CellValues(data_.cells);
    for (LocalRow& row : rows_) {
      const double least = share_when_off * content_of(row.terms, heights);
      row.size =
          row.curved < 0 ? 1 : (std::max)(sizes[row.curved], std::isfinite(least) ? least : 0);
    }
  }

  [[nodiscard]] const ModelData& data() const { return data_; }
  [[nodiscard]] const std::vector<LocalRow>& rows() const { return rows_; }
  [[nodiscard]] bool has_shares() const { return !shares_.empty(); }
  [[nodiscard]] int curved_rows() const { return curved_rows_; }
  /// The sums and tables that a decision moves and a row or the objective needs, sources first.
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] const std::vector<Interval>& bounds() const { return bounds_; }
  [[nodiscard]] const std::vector<int>& integers() const { return integers_; }
  [[nodiscard]] bool has_many_integers() const {
    return integers_.size() > StepSolver::most_integers_of_small;
  }
  /// The index of each column's cell.
  [[nodiscard]] const std::vector<int>& column_cells() const { return column_cells_; }

  [[nodiscard]] bool moves(Cell cell) const { return analysis_->moves(cell); }

  [[nodiscard]] bool is_twisted(Cell cell) const {
    const Quantity& slot = data_[cell];
    return slot.function->is_surface() && slot.function->facets().empty() &&
           slot.function->unit_curve() == nullptr && moves({slot.x(), cell.step}) &&
           moves({slot.z(), cell.step});
  }

  /// Whether a cell is of a formula that may gain under a pressure although its slopes are zero.
  [[nodiscard]] bool bends_against(Cell cell, Pressure pressure) const {
    const Quantity& slot = data_[cell];
    if (slot.kind != Kind::function || slot.function->is_table() ||
        !slot.function->facets().empty() || slot.function->unit_curve() != nullptr)
      return false;
    return is_twisted(cell) || strategy(slot.shape, pressure) == Strategy::line_or_tangent;
  }

  /// What a slot's x and z can be.
  [[nodiscard]] std::array<Interval, 2> reach(int slot) const {
    return {analysis_->use(slot).x_reach, analysis_->use(slot).z_reach};
  }

  /// Whether a row or the objective needs a function that is no table.
  [[nodiscard]] bool has_formulas() const {
    return std::any_of(cells_.begin(), cells_.end(), [&](Cell cell) {
      return data_[cell].kind == Kind::function && !data_[cell].function->is_table();
    });
  }

  /// Whether a surface has both its arguments free. Then no LP is exact along a diagonal.
  [[nodiscard]] bool has_twist() const {
    return std::any_of(twisted_.begin(), twisted_.end(),
                       [](double size) { return std::isfinite(size); });
  }

  /// How far each column may move: by its size, or by `share` of that if it feeds such a surface.
  [[nodiscard]] std::vector<double> radii(double share, bool all_alike = false) const {
    std::vector<double> all = sizes_;
    for (std::size_t j = 0; j < all.size(); ++j)
      all[j] *= all_alike || std::isfinite(twisted_[j]) ? share : 1;
    return all;
  }

  /// The distance over which an argument of a slot can change the slot.
  [[nodiscard]] double span(int slot, int axis) const { return spans_[slot][axis]; }

  /// The corners of the hull of the curve that a shared slot's units follow.
  [[nodiscard]] const Polyline& corners(Cell cell) const {
    return analysis_->plan(cell).plan.form(Method::piecewise).pieces;
  }

  /// How far a slot's values can be apart. It may be infinite.
  [[nodiscard]] double height(int slot) const { return heights_[slot]; }

  /// The most that the objective could be worth near a point, if it holds a formula. A far bound
  /// makes a formula far higher than a price on the rows need ever be. Otherwise it is infinite.
  [[nodiscard]] double most_objective_size(const CellValues& truth) const {
    constexpr double room = 1e4;  // times its size at the point
    const Terms terms = data_.objective.at(0);
    const double size = magnitude(data_, truth, terms) +
                        content_of(terms, table_content(slot_sizes(*analysis_, heights_, truth)));
    return size > 0 && has_formulas() ? room * size : infinity;
  }

  /// The point that is nearest to `columns` within their bounds.
  [[nodiscard]] LocalPoint at(std::vector<double> columns) const {
    for (const int j : integers_) columns[j] = std::round(columns[j]);
    for (std::size_t j = 0; j < columns.size(); ++j) {
      if (!std::binary_search(integers_.begin(), integers_.end(), static_cast<int>(j)))
        columns[j] = bounds_[j].clamp(columns[j]);
    }
    for (const Share& share : shares_) {
      if (columns[share.count] == 0 && std::abs(columns[share.total]) <= share.rounding)
        columns[share.total] = bounds_[share.total].clamp(0);
    }
    LocalPoint point{.truth = analysis_->true_values(columns)};
    point.columns = std::move(columns);
    point.gain = data_.sign() * total(data_, point.truth, data_.objective.at(0));
    point.scale = scale_at(point.truth);
    const std::vector<double> sizes = row_sizes(point.truth);
    for (const LocalRow& row : rows_) {
      if (row.curved < 0) continue;
      const double value = total(data_, point.truth, row.terms);
      const double miss = std::abs(value - row.bounds.clamp(value));
      point.violations.push_back(miss / row.size);
      point.worst = (std::max)(point.worst, miss / sizes[row.curved]);
    }
    return point;
  }

 private:
  /// The least share of its tables' sizes that a row's size can be.
  static constexpr double least_row_share = 1e-3;
  /// The least share of its terms that it can be, as rounding would else count.
  static constexpr double least_share_of_terms = 1e-5;

  /// Squares whose least is zero, as in tracking a target, would leave nothing for a tolerance to
  /// be a share of.
  [[nodiscard]] double least_scale(const CellValues& truth) const {
    std::vector<double> heights(data_.size());
    for (int q = 0; q < data_.size(); ++q) {
      const Quantity& slot = data_.quantities[q];
      if (slot.kind == Kind::function && slot.function->is_smooth())
        heights[q] = usual_height(*analysis_, truth, q, 0);
    }
    if (std::all_of(heights.begin(), heights.end(), [](double height) { return height == 0; }))
      return 0;
    return least_share_of_terms * content_of(data_.objective.at(0), table_content(heights));
  }

  /// As `objective_scale`, but a datum does not count where a constant or another term takes it
  /// back.
  [[nodiscard]] double scale_at(const CellValues& truth) const {
    double sum = 0;
    double moving = 0;
    for (const StoredTerm term : data_.objective.at(0)) {
      const double value = value_at(data_, truth, term.cell());
      const double width = widths_[term.cell().quantity];
      sum += term.coefficient() * value;
      moving +=
          std::abs(term.coefficient()) * (std::min)(std::abs(value), width > 0 ? width : infinity);
    }
    return (std::max)({(std::min)(std::abs(sum), std::abs(sum + data_.objective.constants[0])),
                       cancelled_objective_share * moving, least_scale(truth),
                       least_share_of_terms * magnitude(data_, truth, data_.objective.at(0)) *
                           cancelled_objective_share});
  }

  /// A formula has no rows, so a far bound gives way to the size that its argument has.
  void find_spans(const CellValues& truth) {
    constexpr double widest_span = 100;      // times that size
    constexpr double share_of_terms = 1e-4;  // that an argument counts as, if they cancel
    spans_.resize(data_.size());
    for (int q = 0; q < data_.size(); ++q) {
      const Quantity& slot = data_.quantities[q];
      for (int axis = 0; slot.kind == Kind::function && axis < std::ssize(slot.sources); ++axis) {
        const double size =
            slot.function->is_table() ? 0 : argument_size(data_, truth, slot, axis, share_of_terms);
        const double own = analysis_->rows(q, axis).width();
        const double rows = size > rounding_share * own ? widest_span * size : own;
        const double reach = widths_[slot.sources[axis]];
        spans_[q][axis] = reach > 0 ? (std::min)(rows, reach) : rows;
      }
    }
  }

  /// `subjects_` has room for all, so none moves.
  [[nodiscard]] Terms alone(Cell cell) { return {&subjects_.emplace_back(cell, 1), 1}; }

  void add_rows(const LoweringRecord& record) {
    rows_.reserve(record.rows);
    subjects_.reserve(record.rewrites.size() + record.added_rows.size());
    for (int c = 0; c < data_.constraints.size(); ++c) {
      if (record.row_of[c] < 0) continue;
      const Rewrite* inverted = record.rewrite_of(c);
      rows_.push_back(
          inverted == nullptr
              ? LocalRow{record.row_of[c], data_.constraints.terms(c), data_.constraints.bounds(c)}
              : LocalRow{record.row_of[c], alone(inverted->subject), inverted->band.interval()});
    }
    Numbering seen;  // the two ends of a table share a row here
    int row = record.rows - static_cast<int>(record.added_rows.size());
    for (const Origin& origin : record.added_rows) {
      if (origin.kind == Origin::Kind::table_ends &&
          seen.add({data_.index(origin.slot), origin.id}).fresh) {
        const ModelLimit ends = table_ends(data_, origin.slot, origin.id);
        rows_.push_back({row, alone(ends.subject), ends.bounds});
      }
      ++row;
    }
  }

  void find_cells() {
    std::vector<char> needed(data_.cells);
    const auto need = [&](Cell cell) {
      if (moves(cell)) needed[data_.index(cell)] = 1;
    };
    for (const StoredTerm term : data_.objective.at(0)) need(term.cell());
    for (const LocalRow& row : rows_) {
      for (const StoredTerm term : row.terms) need(term.cell());
    }
    const std::vector<Cell>& order = analysis_->order().cells();
    for (auto cell = order.rbegin(); cell != order.rend(); ++cell) {
      if (needed[data_.index(*cell)] == 0) continue;
      cells_.push_back(*cell);
      for_each_source(data_, *cell, need);
    }
    std::reverse(cells_.begin(), cells_.end());

    const CellValues tables = table_content(std::vector<double>(data_.size(), 1));
    for (LocalRow& row : rows_) {
      if (content_of(row.terms, tables) > 0) row.curved = curved_rows_++;
    }
  }

  [[nodiscard]] double content_of(Terms terms, const CellValues& content) const {
    double sum = 0;
    for (const StoredTerm term : terms) {
      if (moves(term.cell()))
        sum += std::abs(term.coefficient()) * content[data_.index(term.cell())];
    }
    return sum;
  }

  /// For each cell, the sum of the sizes of the outermost tables in it.
  [[nodiscard]] CellValues table_content(const std::vector<double>& slot_size) const {
    CellValues content(data_.cells);
    for (const Cell cell : cells_) {
      content[data_.index(cell)] = data_[cell].is_sum()
                                       ? content_of(data_[cell].definition.at(cell.step), content)
                                       : slot_size[cell.quantity];
    }
    return content;
  }

  /// The columns of a total that units share, and of how many they are. What a solver leaves of the
  /// total when there are none would give slopes of next to nothing.
  struct Share {
    int total = 0;
    int count = 0;
    double rounding = 0;
  };

  void find_shares() {
    constexpr double rounding = 1e-9;  // of what one unit can take
    std::vector<int> column_of(data_.cells, -1);
    for (int j = 0; j < std::ssize(column_cells_); ++j) column_of[column_cells_[j]] = j;
    for (const Cell cell : cells_) {
      const Quantity& slot = data_[cell];
      const Polyline* each =
          slot.kind == Kind::function && cell.step >= 0 ? slot.function->unit_curve() : nullptr;
      if (each == nullptr) continue;
      const Share share{column_of[data_.index({slot.x(), cell.step})],
                        column_of[data_.index({slot.z(), cell.step})],
                        rounding * std::abs(each->x.back())};
      if (share.total >= 0 && share.count >= 0) shares_.push_back(share);
    }
  }

  /// A curved row is judged by the sizes of its tables, or as an audit would if that is stricter.
  [[nodiscard]] std::vector<double> row_sizes(const CellValues& truth) const {
    const CellValues content = table_content(slot_sizes(*analysis_, heights_, truth));
    const std::vector<double> largest = largest_values(data_, truth);
    std::vector<double> sizes;
    for (const LocalRow& row : rows_) {
      if (row.curved < 0) continue;
      const double tables = content_of(row.terms, content);
      const double audited = (std::max)(largest_term(row.terms, largest),
                                        std::abs(row.bounds.clamp(total(data_, truth, row.terms))));
      sizes.push_back((std::max)(std::clamp(audited, least_row_share * tables, tables),
                                 least_share_of_terms * audited));
    }
    return sizes;
  }

  std::shared_ptr<const Analysis> analysis_;
  const ModelData& data_;
  std::vector<Interval> bounds_;
  std::vector<double> heights_;
  std::vector<double> sizes_;
  std::vector<double> twisted_;  ///< finite for the columns that feed a twisted surface
  std::vector<double> widths_;   ///< of each quantity's range
  std::vector<std::array<double, 2>> spans_;
  std::vector<StoredTerm> subjects_;
  std::vector<LocalRow> rows_;
  int curved_rows_ = 0;

  std::vector<Cell> cells_;
  std::vector<int> column_cells_;
  std::vector<int> integers_;
  std::vector<Share> shares_;
};

}  // namespace headrace::detail
