/// A stage's idea of the cost of all later stages: the highest of some planes in its outgoing
/// state.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/core/number.hpp>

namespace headrace::sddp::detail {

using Vector = std::vector<double>;

struct Cut {
  std::vector<double> at{};  ///< the state where it was made
  double value = 0;          ///< there
  std::vector<double> slopes{};

  [[nodiscard]] double operator()(const std::vector<double>& state) const {
    double sum = value;
    for (std::size_t i = 0; i < at.size(); ++i) sum += slopes[i] * (state[i] - at[i]);
    return sum;
  }
};

/// It keeps every cut. With selection, only those that are the highest at some state that was
/// visited need a row in the LP: de Matos, Philpott and Finardi's level 1.
class CutPool {
 public:
  void add(Cut cut, bool select) {
    const std::size_t index = cuts_.size();
    const auto beats = [](double value, double best) {
      return value > best + headrace::detail::rounding_share * std::abs(value);
    };
    Best own{cut.value, index};
    wins_.push_back(0);
    for (std::size_t k = 0; k < index; ++k) {
      if (const double value = cut(cuts_[k].at); beats(value, best_[k].value)) {
        --wins_[best_[k].cut];
        best_[k] = {value, index};
        ++wins_[index];
      }
      if (const double value = cuts_[k](cut.at);
          own.cut == index ? !beats(own.value, value) : beats(value, own.value))
        own = {value, k};
    }
    best_.push_back(own);
    ++wins_[own.cut];
    cuts_.push_back(std::move(cut));
    if (wins_[index] > 0) give_row(index, select);
    if (std::find(rows_.begin(), rows_.end(), own.cut) == rows_.end()) give_row(own.cut, select);
  }

  [[nodiscard]] const std::vector<Cut>& all() const { return cuts_; }
  /// The cut in each row. A new one takes the row of one that lost, so that a basis keeps its
  /// shape.
  [[nodiscard]] const std::vector<std::size_t>& rows() const { return rows_; }

  /// Null if there is none.
  [[nodiscard]] const Cut* highest(const std::vector<double>& state) const {
    const auto found =
        std::max_element(cuts_.begin(), cuts_.end(),
                         [&](const Cut& a, const Cut& b) { return a(state) < b(state); });
    return found == cuts_.end() ? nullptr : &*found;
  }

 private:
  struct Best {
    double value = 0;
    std::size_t cut = 0;
  };

  void give_row(std::size_t cut, bool select) {
    const auto idle = std::find_if(rows_.begin(), rows_.end(),
                                   [&](std::size_t k) { return select && wins_[k] == 0; });
    if (idle == rows_.end()) {
      rows_.push_back(cut);
    } else {
      *idle = cut;
    }
  }

  std::vector<Cut> cuts_;
  std::vector<Best> best_;  ///< at each cut's state
  std::vector<int> wins_;   ///< at how many of those each cut is the highest
  std::vector<std::size_t> rows_;
};

/// A solve of a later stage that had no solution.
struct Failure {
  int node = -1;  ///< if it is known
  int opening = 0;
  Vector state{};
};

/// A feasibility cut: some later opening has no solution from a state at which it is above zero. It
/// measures each state against its usual size.
struct Limit {
  Cut cut{};
  Failure origin{};
};

/// All that a stage knows of the later ones, in the money of the next.
struct Future {
  CutPool cuts{};
  std::vector<Limit> limits{};
  double floor = -infinity;  ///< they cost no less. After the last stage it is zero
  double discount = 1;

  /// Whether it is a bound yet.
  [[nodiscard]] bool is_bounded() const { return !cuts.all().empty() || floor > -infinity; }

  /// What a stage's LP takes a state to cost, which has only the cuts that were selected.
  [[nodiscard]] double believed(const Vector& state) const {
    double most = floor;
    for (const std::size_t k : cuts.rows()) most = (std::max)(most, cuts.all()[k](state));
    return most;
  }

  /// By how much a state breaks the limits. Zero, if it keeps them.
  [[nodiscard]] double excess(const Vector& state) const {
    double most = 0;
    for (const Limit& limit : limits) most = (std::max)(most, limit.cut(state));
    return most;
  }
};

}  // namespace headrace::sddp::detail
