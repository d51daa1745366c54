/// A model's constraints, stored compactly.
///
/// Most constraints repeat an earlier one some steps later, with other bounds. Those share its
/// terms, so a constraint in a loop over steps costs 24 bytes however long it is.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/detail/memory.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/model/detail/storage/terms.hpp>

namespace headrace::detail {

class Constraints {
 public:
  /// How much there is, for going back to it.
  struct Mark {
    std::size_t rows = 0;
    std::size_t patterns = 0;
    std::size_t terms = 0;
  };

  [[nodiscard]] int size() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] std::size_t term_count() const { return term_count_; }

  /// The bounds on the terms alone: the constant has moved across.
  [[nodiscard]] Interval bounds(int constraint) const { return rows_[constraint].bounds; }
  [[nodiscard]] Terms terms(int constraint) const {
    return terms_of(patterns_[rows_[constraint].pattern], rows_[constraint].shift);
  }
  /// Constraints of one pattern have the same terms, at steps that differ by their shifts.
  [[nodiscard]] int patterns() const { return static_cast<int>(patterns_.size()); }
  [[nodiscard]] int pattern(int constraint) const { return rows_[constraint].pattern; }
  [[nodiscard]] int shift(int constraint) const { return rows_[constraint].shift; }

  [[nodiscard]] std::string_view label(int constraint) const {
    return label_of(patterns_[rows_[constraint].pattern]);
  }

  void add(const std::vector<StoredTerm>& terms, Interval bounds, std::string_view label) {
    const int lead = terms.empty() ? 0 : terms[0].cell().quantity;
    if (lead >= static_cast<int>(latest_.size())) latest_.resize(lead + 1, -1);
    int found = latest_[lead] < static_cast<int>(patterns_.size()) ? latest_[lead] : -1;
    for (int tries = 1; found >= 0 && !repeats(patterns_[found], terms, label); ++tries) {
      found = tries < max_tries ? patterns_[found].earlier : -1;
    }
    if (found < 0) found = add_pattern(terms, label, latest_[lead]);

    if (rows_.size() == rows_.capacity()) allow_room(growth * rows_.size() + first_room, rows_);
    rows_.push_back({bounds, found, shift_from(patterns_[found], terms)});
    term_count_ += terms.size();
  }

  [[nodiscard]] Mark mark() const { return {rows_.size(), patterns_.size(), terms_.size()}; }

  void go_back(Mark to);

 private:
  /// How many earlier patterns a constraint is compared with.
  static constexpr int max_tries = 8;
  /// Growing so fast saves touching pages for copies. Room that is never written costs nothing.
  static constexpr std::size_t growth = 4;
  static constexpr std::size_t first_room = 16;

  struct Row {
    Interval bounds{};
    int pattern = 0;
    int shift = 0;  ///< how many steps later than its pattern
  };

  struct Pattern {
    std::size_t first = 0;
    std::size_t count = 0;
    int label = -1;
    int earlier = -1;  ///< the one before it that starts with the same quantity
  };

  [[nodiscard]] Terms terms_of(const Pattern& pattern, int shift) const {
    return {terms_.data() + pattern.first, pattern.count, shift};
  }

  [[nodiscard]] std::string_view label_of(const Pattern& pattern) const {
    return pattern.label < 0 ? std::string_view{} : labels_[pattern.label];
  }

  [[nodiscard]] int shift_from(const Pattern& pattern, const std::vector<StoredTerm>& terms) const {
    return terms.empty() ? 0 : terms[0].cell().step - terms_[pattern.first].cell().step;
  }

  [[nodiscard]] bool repeats(const Pattern& pattern, const std::vector<StoredTerm>& terms,
                             std::string_view label) const {
    if (pattern.count != terms.size()) return false;
    const Terms moved = terms_of(pattern, shift_from(pattern, terms));
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (moved[k] != terms[k]) return false;
    }
    return label_of(pattern) == label;
  }

  int add_pattern(const std::vector<StoredTerm>& terms, std::string_view label, int& latest);

  std::vector<Row> rows_;
  std::vector<Pattern> patterns_;
  std::vector<StoredTerm> terms_;
  std::vector<std::string> labels_;
  std::vector<int> latest_;  ///< for each quantity, the last pattern to start with it. Only a hint
  std::size_t term_count_ = 0;
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/constraints.ipp>
#endif
