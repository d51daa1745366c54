/// An LP in which each of a model's limits is a row that can give way, or be taken out.
///
/// It is always feasible, so every question put to it starts from the last basis, on any solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/sorted.hpp>
#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/elastic.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/model/detail/lowering/lowering.hpp>
#include <headrace/model/detail/lowering/names.hpp>
#include <headrace/model/detail/storage/limits.hpp>

namespace headrace::detail {

/// The row of a constraint, of one side of a variable's bounds, or of one end of a table.
struct LimitRow {
  int row = 0;
  ModelLimit limit{};  ///< for a variable, with that side alone
  double size = 1;     ///< what giving way is a share of
  int family = 0;      ///< the same for limits that differ only in their step
};

class ElasticLimits {
 public:
  /// A limit that gives way by no more than this share holds.
  static constexpr double negligible_share = 1e-9;

  /// `lowered` must be itemized, and have no objective.
  explicit ElasticLimits(Lowered lowered)
      : record_{std::move(lowered.record)}, problem_{std::move(lowered.problem)} {
    const ModelData& data = record_.data();
    // In the order of their rows: the constraints, the tables' ends, and new rows for the bounds.
    std::vector<ModelLimit> bounds;
    for_each_limit(data, [&](const ModelLimit& limit) {
      const int c = limit.constraint;
      if (c >= 0 && record_.row_of[c] >= 0) add({record_.row_of[c], limit}, family_of(c));
      if (limit.kind == ModelLimit::Kind::bounds && !data[limit.owner].integer)
        bounds.push_back(limit);
    });
    int row = record_.rows - static_cast<int>(record_.added_rows.size());
    for (const Origin& origin : record_.added_rows) {
      if (origin.kind == Origin::Kind::table_ends)
        add({row, table_ends(data, origin.slot, origin.id)},
            formatted("table {}", origin.slot.quantity));
      ++row;
    }
    for (const ModelLimit& limit : bounds) add_bounds(limit);
    measure();
    for (const LimitRow& item : items_) {
      if (item.row < record_.rows) continue;
      const int column = problem_.entry_column[problem_.row_start[item.row]];
      if (is_known(data[item.limit.owner].input(item.limit.owner.step))) continue;
      problem_.column_lower[column] = -infinity;
      problem_.column_upper[column] = infinity;
    }
  }

  [[nodiscard]] const LoweringRecord& record() const { return record_; }
  [[nodiscard]] const std::vector<LimitRow>& items() const { return items_; }
  [[nodiscard]] lp::Problem& problem() { return problem_; }

  struct Answer {
    lp::Result result{};
    std::vector<double> shares{};  ///< how far each item gave way

    [[nodiscard]] bool holds() const {
      return result.feasible && std::all_of(shares.begin(), shares.end(),
                                            [](double share) { return share <= negligible_share; });
    }
  };

  /// Gives way as little as it can. An item's weight is the price of a whole share; 0 takes it out.
  [[nodiscard]] Answer solve(lp::Session& session, const std::vector<double>& weights) const {
    lp::Problem problem = problem_;
    problem.sense = lp::Sense::minimize;
    std::vector<lp::detail::PenalizedRow> rows;
    rows.reserve(items_.size());
    for (std::size_t k = 0; k < items_.size(); ++k)
      rows.push_back({items_[k].row, (std::max)(weights[k], 1.0) / items_[k].size});
    const lp::detail::Elastic elastic{problem, rows};
    for (std::size_t k = 0; k < items_.size(); ++k) {
      if (weights[k] != 0) continue;
      problem.row_lower[items_[k].row] = -infinity;
      problem.row_upper[items_[k].row] = infinity;
    }
    Answer answer{session.solve(std::move(problem), [&] { return names(elastic.columns()); })};
    if (lp::detail::is_limit(answer.result.status)) {
      throw SolverError{formatted("The diagnosis ran into the solver's {}. Raise it.",
                                  to_string(answer.result.status))};
    }
    answer.shares = elastic.strip(answer.result);
    for (std::size_t k = 0; k < items_.size(); ++k) answer.shares[k] /= items_[k].size;
    return answer;
  }

  /// Items that cannot all hold, or none if all can. Whole families are tried without first, and
  /// then ever shorter runs of steps, until none can be spared or `budget` LPs are spent on those.
  [[nodiscard]] std::vector<LimitRow> conflict(lp::Session& session, int budget) const {
    std::vector<double> kept(items_.size(), 1);
    if (!still_conflicts(session, kept)) return {};
    std::vector<int> family_of;
    family_of.reserve(items_.size());
    for (const LimitRow& item : items_) family_of.push_back(item.family);
    const std::vector<int> order = order_of(family_of);

    std::vector<std::vector<int>> families{order};
    std::vector<std::vector<int>> runs;
    while (!families.empty() || (!runs.empty() && budget > 0)) {
      const bool whole = !families.empty();
      std::vector<std::vector<int>>& queue = whole ? families : runs;
      std::vector<int> chunk = std::move(queue.front());
      queue.erase(queue.begin());
      std::erase_if(chunk, [&](int k) { return kept[k] == 0; });
      if (chunk.empty()) continue;
      std::vector<double> without = kept;
      for (const int k : chunk) without[k] = 0;
      budget -= whole ? 0 : 1;
      if (still_conflicts(session, without)) {
        kept = std::move(without);
      } else if (chunk.size() > 1) {
        const int middle = (items_[chunk.front()].family + items_[chunk.back()].family) / 2;
        const auto cut = std::find_if(chunk.begin(), chunk.end(),
                                      [&](int k) { return items_[k].family > middle; });
        const auto half = cut != chunk.end() ? cut : chunk.begin() + std::ssize(chunk) / 2;
        (cut != chunk.end() ? families : runs).emplace_back(half, chunk.end());
        (cut != chunk.end() ? families : runs).emplace_back(chunk.begin(), half);
      }
    }
    std::vector<LimitRow> found;
    for (const int k : order) {
      if (kept[k] != 0) found.push_back(items_[k]);
    }
    return found;
  }

 private:
  /// A smaller dual, for a whole share, is a solver's noise.
  static constexpr double negligible_dual = 1e-13;
  /// A row's size is at most this many times its bound, or with a bound of zero, at most the
  /// largest.
  static constexpr double most_over_bound = 100;
  static constexpr double largest_size = 1e7;

  /// The names for a message about the problem, once it has `slacks` columns in front.
  [[nodiscard, gnu::cold]] lp::Names names(int slacks) const {
    lp::Names made = make_names(record_, true);
    made.columns.insert(made.columns.begin(), slacks, "(the slack of a row)");
    made.rows.resize(problem_.rows());
    for (const LimitRow& item : items_) {
      if (item.row < record_.rows) continue;
      made.rows[item.row] =
          "'" + bounded_text(record_.data().name(item.limit.owner), item.limit.bounds) + "'";
    }
    return made;
  }

  /// If they do, the items with no dual are no part of the proof, and are taken out.
  bool still_conflicts(lp::Session& session, std::vector<double>& kept) const {
    const Answer answer = solve(session, kept);
    if (answer.holds()) return false;
    for (std::size_t k = 0; answer.result.has_duals && k < items_.size(); ++k) {
      if (std::abs(answer.result.duals[items_[k].row]) * items_[k].size < negligible_dual)
        kept[k] = 0;
    }
    return true;
  }

  [[nodiscard]] std::string family_of(int constraint) const {
    const ModelData& data = record_.data();
    std::string key{data.constraints.label(constraint)};
    if (!key.empty()) return "label " + key;
    const Interval bounds = data.constraints.bounds(constraint);
    key = formatted("{}", static_cast<int>(pressure_of(bounds)));
    for (const StoredTerm term : data.constraints.terms(constraint))
      key += formatted(" {}", term.cell().quantity);
    return key;
  }

  void add(LimitRow item, const std::string& family) {
    item.family = families_.try_emplace(family, static_cast<int>(families_.size())).first->second;
    items_.push_back(item);
  }

  void add_bounds(ModelLimit limit) {
    const Cell cell = limit.owner;
    const int column = record_.analysis->first_column(cell.quantity) + cell.step;
    const Interval bounds = limit.bounds;
    for (const Interval side : {Interval{.lower = bounds.lower}, Interval{.upper = bounds.upper}}) {
      if (side == Interval{}) continue;
      limit.bounds = side;
      add({problem_.add_row(side, {{column, 1}}), limit},
          formatted("bound {} {}", cell.quantity, std::isinf(side.lower)));
    }
    if (const double input = record_.data()[cell].input(cell.step); is_known(input)) {
      problem_.column_lower[column] = problem_.column_upper[column] = input;
    }
  }

  /// A row's size is its bound, or the most that one of its terms can be by its column's bounds.
  void measure() {
    const auto finite_size = [](double a, double b) {
      return (std::max)(std::isinf(a) ? 0 : std::abs(a), std::isinf(b) ? 0 : std::abs(b));
    };
    for (LimitRow& item : items_) {
      double size = finite_size(problem_.row_lower[item.row], problem_.row_upper[item.row]);
      double terms = 0;
      for (int k = problem_.row_start[item.row]; k < problem_.row_start[item.row + 1]; ++k) {
        const int j = problem_.entry_column[k];
        terms =
            (std::max)(terms, std::abs(problem_.entry_value[k]) *
                                  finite_size(problem_.column_lower[j], problem_.column_upper[j]));
      }
      // A bound that stands for "none", such as 1e12, must not drown the row's own numbers.
      size = size > 0 ? std::clamp(terms, size, most_over_bound * size)
                      : (std::min)(terms, largest_size);
      item.size = size > 0 ? size : 1;
    }
  }

  LoweringRecord record_;
  lp::Problem problem_;
  std::vector<LimitRow> items_;  ///< in the order of their rows
  std::map<std::string, int> families_;
};

}  // namespace headrace::detail
