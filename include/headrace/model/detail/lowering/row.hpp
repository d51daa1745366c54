/// One row of the LP while it is being substituted.
///
/// Variables go straight into the problem's arrays. Slots wait in line, highest level first, so
/// that each is replaced once and with its net coefficient: `pool[t] - pool[t]` is no use of pool.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include <headrace/core/detail/memory.hpp>
#include <headrace/model/detail/lowering/record.hpp>

namespace headrace::detail {

/// A slot that is still in the row.
struct PendingSlot {
  Cell cell{};
  double coefficient = 0;
  Forced forced{};
};

class Row {
 public:
  Row(LoweringRecord& record, lp::Problem& problem)
      : analysis_{*record.analysis},
        data_{record.data()},
        past_{record.past},
        problem_{problem},
        position_{filled(data_.cells, -1)},
        waiting_(analysis_.order().depth() + 2) {
    past_.resize(data_.size());
    make_room(data_.objective.terms.size(), waiting_[1]);
  }

  /// Starts a row after the last one that was closed, and drops whatever was added since.
  void start() {
    first_ = problem_.row_start.back();
    if (problem_.entries() > first_) truncate(first_);
    constant_ = 0;
    cancelled_ = false;
    tables_.clear();
  }

  /// A method that is `forced` on all the terms gives way to one that is forced on a term itself.
  void add(Terms terms, double scale = 1, Forced forced = {}) {
    for (const StoredTerm term : terms)
      add(term.cell(), scale * term.coefficient(), term.forced() ? term.forced() : forced);
  }

  void add(Cell cell, double coefficient, Forced forced = {}) {
    const Analysis::Layout& layout = analysis_.layout(cell.quantity);
    if (layout.all_free && cell.step >= 0) [[likely]] {
      add_column(layout.first_column + cell.step, layout.first_cell + cell.step, coefficient);
    } else {
      add_other({cell, coefficient, forced});
    }
  }

  void add_constant(double value) { constant_ = add_cancelling(constant_, value); }

  [[nodiscard]] double constant() const { return constant_; }
  [[nodiscard]] bool has_slots() const { return top_ > 0; }
  [[nodiscard]] std::size_t slots() const {
    std::size_t count = 0;
    for (const std::vector<PendingSlot>& line : waiting_) count += line.size();
    return count;
  }

  [[nodiscard]] bool has_columns() const {
    const auto& values = problem_.entry_value;
    return std::any_of(values.begin() + first_, values.end(),
                       [](double value) { return value != 0; });
  }

  /// Drops the columns that cancelled, and counts the rest. Add no variable after this.
  [[nodiscard]] int settle() {
    if (cancelled_) drop_zeros();
    return problem_.entries() - first_;
  }

  /// Takes the next slot out of the row. None, if only columns are left.
  [[nodiscard]] std::optional<PendingSlot> next() {
    while (top_ > 0 && waiting_[top_].empty()) --top_;
    if (top_ == 0) return std::nullopt;
    const PendingSlot pending = waiting_[top_].back();
    waiting_[top_].pop_back();
    return pending;
  }

  /// Link and expression substitution: replaces a sum by its terms.
  void expand(const PendingSlot& sum) {
    const Definition& definition = data_[sum.cell].definition;
    check_defined(data_, sum.cell);
    add(definition.at(sum.cell.step), sum.coefficient, sum.forced);
    add_constant(sum.coefficient * definition.constant(sum.cell.step));
  }

  /// Expands every sum, and takes the tables that are then left out of the row.
  [[nodiscard]] const std::vector<PendingSlot>& take_tables() {
    tables_.clear();
    while (const std::optional<PendingSlot> pending = next()) {
      if (pending->coefficient == 0) continue;
      if (data_[pending->cell].is_sum()) {
        expand(*pending);
      } else {
        tables_.push_back(*pending);
      }
    }
    return tables_;
  }

  /// Puts the tables back.
  void return_tables() {
    for (const PendingSlot& table : tables_) enqueue(table, data_.index(table.cell));
  }

 private:
  void add_column(int column, int index, double coefficient) {
    const int entries = problem_.entries();
    int& at = position_[index];
    if (at >= first_ && at < entries && problem_.entry_column[at] == column) [[unlikely]] {
      problem_.entry_value[at] = add_cancelling(problem_.entry_value[at], coefficient);
      cancelled_ = cancelled_ || problem_.entry_value[at] == 0;
    } else if (coefficient != 0) {
      at = entries;
      problem_.add_entry(column, coefficient);
    }
  }

  void add_other(const PendingSlot& term) {
    const Cell cell = data_.owner(term.cell);
    if (data_.is_past(cell)) {
      past_[cell.quantity] = (std::max)(past_[cell.quantity], Past::number);
      return add_constant(term.coefficient * initial_value(data_, cell));
    }
    const Analysis::Layout& layout = analysis_.layout(cell.quantity);
    const int index = layout.first_cell + cell.step;
    if (const double value = analysis_.known()[index]; is_known(value)) {
      add_constant(term.coefficient * value);
    } else if (layout.first_column < 0) {
      enqueue(term, index);
    } else {
      add_column(layout.first_column + cell.step, index, term.coefficient);
    }
  }

  void enqueue(const PendingSlot& slot, int index) {
    const int level = analysis_.order().level(index);
    std::vector<PendingSlot>& line = waiting_[level];
    int& at = position_[index];
    if (at >= 0 && at < static_cast<int>(line.size()) && data_.index(line[at].cell) == index) {
      if (slot.forced && line[at].forced && slot.forced != line[at].forced) {
        fail("{}: two methods are forced on it in one row. Keep one.", data_.name(slot.cell));
      }
      line[at].coefficient = add_cancelling(line[at].coefficient, slot.coefficient);
      if (slot.forced) line[at].forced = slot.forced;
      return;
    }
    at = static_cast<int>(line.size());
    line.push_back(slot);
    top_ = (std::max)(top_, level);
  }

  void drop_zeros() {
    int kept = first_;
    for (int k = first_; k < problem_.entries(); ++k) {
      if (problem_.entry_value[k] == 0) continue;
      problem_.entry_column[kept] = problem_.entry_column[k];
      problem_.entry_value[kept++] = problem_.entry_value[k];
    }
    truncate(kept);
    cancelled_ = false;
  }

  [[gnu::noinline]] void truncate(int entries) {
    problem_.entry_column.resize(entries);
    problem_.entry_value.resize(entries);
  }

  const Analysis& analysis_;
  const ModelData& data_;
  std::vector<Past>& past_;
  lp::Problem& problem_;
  /// Where each cell last stood, among the entries or in its line. It is checked, never cleared.
  std::vector<int> position_;
  std::vector<std::vector<PendingSlot>> waiting_;  ///< by level
  std::vector<PendingSlot> tables_;
  int top_ = 0;
  int first_ = 0;
  double constant_ = 0;
  bool cancelled_ = false;
};

}  // namespace headrace::detail
