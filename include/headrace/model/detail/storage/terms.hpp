/// Terms as a model stores them: in flat arrays, naming their cell by two integers.
///
/// A quantity is a variable or a slot. A cell is a quantity at one step.
#pragma once

#include <cstddef>
#include <vector>

#include <headrace/expr/expression.hpp>

namespace headrace::detail {

struct Cell {
  int quantity = 0;
  int step = 0;
};

/// A coefficient on a cell, in 16 bytes.
class StoredTerm {
 public:
  StoredTerm(Cell cell, double coefficient, Forced forced = {})
      : coefficient_{coefficient},
        step_{cell.step},
        code_{(cell.quantity << method_bits) | forced.code()} {}

  [[nodiscard]] Cell cell() const { return {code_ >> method_bits, step_}; }
  [[nodiscard]] double coefficient() const { return coefficient_; }
  [[nodiscard]] Forced forced() const { return Forced{code_ & ((1 << method_bits) - 1)}; }

  [[nodiscard]] StoredTerm later_by(int steps) const {
    StoredTerm moved = *this;
    moved.step_ += steps;
    return moved;
  }

  friend bool operator==(const StoredTerm&, const StoredTerm&) = default;

 private:
  /// The low bits of `code_` are the forced method, and the others the quantity.
  static constexpr int method_bits = 3;

  double coefficient_;
  int step_;
  int code_;
};

/// A view of stored terms, moved by some steps.
class Terms {
 public:
  struct Iterator {
    const StoredTerm* at;
    int shift;

    [[nodiscard]] StoredTerm operator*() const { return at->later_by(shift); }
    void operator++() { ++at; }
    friend bool operator==(Iterator a, Iterator b) { return a.at == b.at; }
  };

  Terms() = default;
  Terms(const StoredTerm* first, std::size_t count, int shift = 0)
      : first_{first}, count_{count}, shift_{shift} {}
  explicit Terms(const std::vector<StoredTerm>& all) : Terms{all.data(), all.size()} {}

  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] StoredTerm operator[](std::size_t k) const { return first_[k].later_by(shift_); }
  [[nodiscard]] Iterator begin() const { return {first_, shift_}; }
  [[nodiscard]] Iterator end() const { return {first_ + count_, shift_}; }

 private:
  const StoredTerm* first_ = nullptr;
  std::size_t count_ = 0;
  int shift_ = 0;
};

/// A sum of terms and a constant for each step, or one such sum for the objective.
struct Definition {
  std::vector<StoredTerm> terms{};
  std::vector<std::size_t> start{0};
  std::vector<double> constants{};
  std::vector<StoredTerm>
      before{};  ///< if there are any, they stand for the first sum before the first step

  [[nodiscard]] bool empty() const { return constants.empty(); }
  /// Before the first step, it is the first sum moved back.
  [[nodiscard]] Terms at(int step) const {
    if (step < 0)
      return before.empty() ? Terms{terms.data(), start[1], step}
                            : Terms{before.data(), before.size(), step};
    return {terms.data() + start[step], start[step + 1] - start[step]};
  }
  [[nodiscard]] double constant(int step) const {
    return step >= 0 ? constants[step] : before.empty() ? constants[0] : 0;
  }

  /// Replaces the sum of one step.
  void set(int step, const std::vector<StoredTerm>& sum, double constant);

  /// Ends a sum with the terms that were added since the last.
  void close(double constant) {
    start.push_back(terms.size());
    constants.push_back(constant);
  }
};

/// A value for each cell of a model.
using CellValues = std::vector<double>;

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/terms.ipp>
#endif
