/// One LP of a refinement: the model at a point, with elastic rows and a trust region.
///
/// A linearization can be infeasible where the model is not. So each row with a table's form in it
/// may give way, at a price far above what the objective could gain by that.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <headrace/lp/detail/elastic.hpp>
#include <headrace/lp/trust_region.hpp>
#include <headrace/model/detail/lowering/places.hpp>
#include <headrace/model/detail/modes/forms_at_point.hpp>
#include <headrace/model/detail/modes/step_solver.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/detail/results/sizes.hpp>

namespace headrace::detail {

/// Decisions, and the truth about them.
struct Point {
  std::vector<double> columns{};  ///< the variables'
  CellValues truth{};
  double objective = 0;
  std::vector<double> violations{};  ///< by how much each elastic row is truly broken, as a share
};

struct Iterate {
  std::shared_ptr<Outcome> outcome{};
  Point point{};
  std::vector<double> slacks{};  ///< how far each elastic row gave way in the LP, as a share
  std::vector<double> duals{};   ///< its dual for that share, in size. Empty if there are none
  RelativeError error{};
  lp::Basis basis{};
  int slack_columns = 0;  ///< in the basis, they come before the variables
  bool broken = false;    ///< a row is known not to hold, however little it gave way

  [[nodiscard]] double largest_slack() const {
    return slacks.empty() ? 0 : *std::max_element(slacks.begin(), slacks.end());
  }
};

class Subproblem {
 public:
  Subproblem(std::shared_ptr<const Analysis> analysis, StepSolver& solver, bool doubts_samples)
      : analysis_{std::move(analysis)},
        data_{analysis_->data()},
        solver_{solver},
        layout_{.doubts_samples = doubts_samples},
        heights_{table_heights(data_)} {
    const CellValues none;
    const Lowered first = lower(std::make_shared<FormsAtPoint>(data_, layout_, none, none));
    exact_ = first.record.exact();
    measure(first);
  }

  /// Whether one LP is the model itself.
  [[nodiscard]] bool exact() const { return exact_; }
  [[nodiscard]] const std::vector<double>& column_sizes() const { return column_sizes_; }
  [[nodiscard]] const std::vector<Interval>& column_bounds() const { return column_bounds_; }
  [[nodiscard]] const std::vector<ElasticRow>& elastic_rows() const { return elastic_rows_; }

  /// The integers that feed no approximated function, such as those that say which units run.
  [[nodiscard]] const std::vector<int>& switches() const { return switches_; }

  /// Whether like units share a curve. Secants suit that badly, as they often run right at its
  /// bends.
  [[nodiscard]] bool has_units() const { return has_units_; }

  /// About what the objective could gain, which sets the price of giving way.
  [[nodiscard]] double objective_size() const { return objective_size_; }
  void set_objective_size(double size) { objective_size_ = size; }

  [[nodiscard]] Point point_at(std::vector<double> columns) const {
    Point point{.truth = analysis_->true_values(columns)};
    point.columns = std::move(columns);
    judge(point);
    return point;
  }

  /// The nearest point within the columns' bounds. Columns that are left out start at zero.
  [[nodiscard]] Point point_near(std::vector<double> columns) const {
    columns.resize(column_bounds_.size());
    for (std::size_t j = 0; j < columns.size(); ++j)
      columns[j] = column_bounds_[j].clamp(columns[j]);
    return point_at(std::move(columns));
  }

  /// Solves at `point`, which was reached from `before`. An empty point takes each table where its
  /// options say. `penalty` multiplies the price of giving way. If `committed`, the switches stay
  /// as they are. If `untied`, units do not have to share a total that is itself approximated.
  [[nodiscard]] Iterate solve(const Point& point, const CellValues& before,
                              const lp::TrustRegion* region, double penalty, bool committed = false,
                              bool untied = false) {
    Lowered lowered = lower(std::make_shared<FormsAtPoint>(
        data_, layout_, point.truth, before,
        !committed && !switches_.empty() && (region == nullptr || has_units_)));
    if (region != nullptr) region->restrict(lowered.problem, point.columns);
    if (untied) untie_units(lowered);
    if (committed && !switches_.empty()) {
      for (const int j : switches_)
        lowered.problem.column_lower[j] = lowered.problem.column_upper[j] =
            std::round(point.columns[j]);
      std::erase_if(lowered.problem.integers, [&](int j) {
        return std::binary_search(switches_.begin(), switches_.end(), j);
      });
    }
    std::vector<lp::detail::PenalizedRow> rows;
    rows.reserve(elastic_rows_.size());
    for (std::size_t k = 0; k < elastic_rows_.size(); ++k) {
      rows.push_back({elastic_rows_[k].row, penalty * objective_size_ / row_sizes_[k]});
    }
    const lp::detail::Elastic elastic{lowered.problem, rows};
    const lp::NameSource named = [&] {
      lp::Names names = make_names(lowered.record, true);
      names.columns.insert(names.columns.begin(), elastic.columns(), "(the slack of a row)");
      return names;
    };
    if (std::exchange(afresh_, point.truth.empty()) || region == nullptr)
      solver_.large_lps().start_afresh(places_of(lowered.record, elastic.columns()));
    lp::Result result = solver_.solve(std::move(lowered.problem), named);
    Iterate iterate{
        .basis = std::move(result.basis), .slack_columns = elastic.columns(), .broken = untied};
    iterate.slacks = elastic.strip(result);
    for (std::size_t k = 0; k < elastic_rows_.size(); ++k) {
      iterate.slacks[k] /= row_sizes_[k];
      if (result.has_duals)
        iterate.duals.push_back(std::abs(result.duals[rows[k].row]) * row_sizes_[k]);
    }
    iterate.outcome = std::make_shared<Outcome>(std::move(lowered.record), std::move(result));
    if (!iterate.outcome->result.feasible) return iterate;

    const std::vector<double>& values = iterate.outcome->result.values;
    iterate.point = {{values.begin(), values.begin() + analysis_->variable_columns()},
                     iterate.outcome->slot_values.truth};
    judge(iterate.point);
    iterate.error =
        worst_share(data_, error_shares(*analysis_, heights_, iterate.outcome->slot_values));
    // Slopes at a point change an inaccurate LP so much that its basis is of little use.
    if (iterate.error.share <= accurate_share && !iterate.basis.empty()) afresh_ = false;
    return iterate;
  }

  /// A point that no LP of this kind gave, read through the forms that are exact there. Unless it
  /// `holds`, its rows count as giving way by what they are broken.
  [[nodiscard]] Iterate iterate_at(std::vector<double> columns, bool holds) {
    Iterate iterate{.point = point_at(columns)};
    const CellValues& truth = iterate.point.truth;
    Lowered lowered = lower(std::make_shared<FormsAtPoint>(data_, layout_, truth, truth));
    columns.resize(lowered.record.columns);
    iterate.outcome = std::make_shared<Outcome>(std::move(lowered.record),
                                                lp::Result{.status = Status::optimal,
                                                           .objective = iterate.point.objective,
                                                           .values = std::move(columns),
                                                           .feasible = true});
    if (!holds) iterate.slacks = iterate.point.violations;
    iterate.broken = !holds;
    iterate.error =
        worst_share(data_, error_shares(*analysis_, heights_, iterate.outcome->slot_values));
    return iterate;
  }

  /// The iterate's step in the columns that feed its errors. The others stay at `from`, so
  /// that one column on a kink does not shrink the room of all.
  [[nodiscard]] std::vector<double> to_blame(const Iterate& iterate,
                                             std::vector<double> from) const {
    const CellValues shares = error_shares(*analysis_, heights_, iterate.outcome->slot_values);
    const std::vector<double> fed = detail::column_sizes(*analysis_, [&](Cell cell) {
      return shares[data_.index(cell)] >= blamed_share * iterate.error.share;
    });
    for (std::size_t j = 0; j < from.size(); ++j) {
      if (std::isfinite(fed[j])) from[j] = iterate.point.columns[j];
    }
    return from;
  }

 private:
  /// A cell is to blame for a step if its error is at least this share of the worst.
  static constexpr double blamed_share = 0.1;
  /// A first LP with no larger error leaves a basis that suits the second.
  static constexpr double accurate_share = 1e-3;
  /// A wider range stands for none, and says nothing of the objective's size.
  static constexpr double widest_range = 1e9;

  [[nodiscard]] Lowered lower(const std::shared_ptr<FormsAtPoint>& forms) {
    Lowered lowered = Lowering::run(analysis_, forms);
    layout_.remember(lowered.record);
    forms->finish();  // as two records are held through each solve
    return lowered;
  }

  void untie_units(Lowered& lowered) const {
    const LoweringRecord& record = lowered.record;
    int row = record.rows - static_cast<int>(record.added_rows.size());
    int last = -1;  // a set's first row is that of its total
    for (const Origin& origin : record.added_rows) {
      if (origin.kind == Origin::Kind::pieces && std::exchange(last, origin.id) != origin.id &&
          record.piece_sets[origin.id].form->counts &&
          analysis_->plan(origin.slot).approximate_argument) {
        lowered.problem.row_lower[row] = -infinity;
        lowered.problem.row_upper[row] = infinity;
      }
      ++row;
    }
  }

  void judge(Point& point) const {
    point.objective =
        total(data_, point.truth, data_.objective.at(0), data_.objective.constants[0]);
    for (std::size_t k = 0; k < elastic_rows_.size(); ++k) {
      const ElasticRow& row = elastic_rows_[k];
      const double value = row.subject
                               ? value_at(data_, point.truth, *row.subject)
                               : total(data_, point.truth, data_.constraints.terms(row.constraint));
      point.violations.push_back(std::abs(value - row.bounds.clamp(value)) / row_sizes_[k]);
    }
  }

  /// The most that a table's form can move a row, by the height of the table's rows.
  [[nodiscard]] double row_effect(const SlotUse& use) const {
    if (use.form == nullptr || use.form->method == Method::substitution) return 0;
    Interval heights = nowhere;
    for (const Block& block : analysis_->use(use.cell.quantity).table().blocks()) {
      heights = hull(heights, block.points.heights());
    }
    const double reached = heights_[use.cell.quantity];
    if (!data_[use.cell].function->is_table() && reached > 0 && std::isfinite(reached))
      return std::abs(use.coefficient) * reached;
    return std::abs(use.coefficient) *
           (reached > 0 ? (std::min)(reached, heights.width()) : heights.width());
  }

  [[nodiscard]] bool counts_units(int variable) const {
    return std::any_of(data_.quantities.begin(), data_.quantities.end(), [&](const Quantity& slot) {
      return slot.kind == Kind::function && slot.function->unit_curve() != nullptr &&
             slot.z() == variable;
    });
  }

  void measure(const Lowered& first) {
    const LoweringRecord& record = first.record;
    const lp::Problem& problem = first.problem;
    elastic_rows_ = record.elastic_rows;
    for (const ElasticRow& row : elastic_rows_) {
      double size = 0;
      for (const SlotUse& use : record.uses_of(record.groups[row.group])) size += row_effect(use);
      row_sizes_.push_back(size > 0 ? size : 1);
    }
    std::vector<char> approximated(data_.size());
    for (const SlotUse& use : record.uses) {
      if (use.form != nullptr && !use.form->exact()) approximated[use.cell.quantity] = 1;
    }
    column_sizes_ = detail::column_sizes(
        *analysis_, [&](Cell cell) { return approximated[cell.quantity] != 0; });
    for (const int j : problem.integers) {
      if (j >= analysis_->variable_columns()) continue;
      if (counts_units(cell_of_column(*analysis_, j).quantity)) {
        column_sizes_[j] = infinity;
        has_units_ = true;
      }
      if (std::isinf(column_sizes_[j])) switches_.push_back(j);
    }
    for (int j = 0; j < problem.columns(); ++j) {
      const Interval bounds{problem.column_lower[j], problem.column_upper[j]};
      double size = bounds.width();
      if (j < analysis_->variable_columns()) {
        column_bounds_.push_back(bounds);
        size = (std::min)(size, column_sizes_[j]);
      }
      objective_size_ += std::abs(problem.cost[j]) * (size > 0 && size < widest_range ? size : 1);
    }
    for (const PieceSet& set : record.piece_sets) {
      if (!set.form->facets.empty()) objective_size_ += row_effect({set.cell, set.cost, set.form});
    }
    if (objective_size_ == 0) objective_size_ = 1;
  }

  std::shared_ptr<const Analysis> analysis_;
  const ModelData& data_;
  StepSolver& solver_;
  LocalLayout layout_;
  std::vector<double> heights_;
  bool exact_ = false;
  bool has_units_ = false;
  bool afresh_ = true;                    ///< the next LP will have little in common with the last
  std::vector<ElasticRow> elastic_rows_;  ///< the same rows at every point
  std::vector<double> row_sizes_;
  std::vector<double> column_sizes_;
  std::vector<Interval> column_bounds_;
  std::vector<int> switches_;
  double objective_size_ = 0;
};

}  // namespace headrace::detail
