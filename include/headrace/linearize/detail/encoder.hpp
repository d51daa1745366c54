/// Binaries that keep weights on a chain of points within one stretch of it.
///
/// Within a stretch the pressure does that for nothing, so only the joints between stretches cost
/// binaries.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include <headrace/linearize/encoding.hpp>

namespace headrace::detail {

[[nodiscard]] inline int add_binary(lp::Problem& problem) {
  problem.integers.push_back(problem.add_column({0, 1}));
  return problem.integers.back();
}

class Encoder {
 public:
  /// Adds the weights of the points `first` to `last` to the open row, and returns their constant.
  using Weights = std::function<double(int first, int last)>;

  /// `joints` are inner points, rising. The chain ends at the point `last`.
  Encoder(lp::Problem& problem, Weights weights, std::vector<int> joints, int last)
      : problem_{problem}, weights_{std::move(weights)}, joints_{std::move(joints)}, last_{last} {}

  void encode(Encoding encoding) {
    if (joints_.empty()) return;
    if (encoding == Encoding::incremental) incremental();
    if (encoding == Encoding::convex_combination) convex_combination();
    if (encoding == Encoding::logarithmic) logarithmic();
  }

 private:
  [[nodiscard]] int stretches() const { return static_cast<int>(joints_.size()) + 1; }

  /// The points that only the stretches `from` to `to` hold.
  [[nodiscard]] std::pair<int, int> only_in(int from, int to) const {
    return {from == 0 ? 0 : joints_[from - 1] + 1, to == stretches() - 1 ? last_ : joints_[to] - 1};
  }

  void incremental() {
    for (const int joint : joints_) {
      const int passed = add_binary(problem_);
      problem_.add_entry(passed, -1);
      problem_.close_row({.upper = -weights_(joint + 1, last_)});
      problem_.add_entry(passed, -1);
      problem_.close_row({.lower = -weights_(joint, last_)});
    }
  }

  void convex_combination() {
    const int chosen = problem_.columns();
    for (int r = 0; r < stretches(); ++r) problem_.add_entry(add_binary(problem_), 1);
    problem_.close_row({1, 1});
    for (int r = 0; r < stretches(); ++r) {
      if (const auto [first, last] = only_in(r, r); first <= last) {
        problem_.add_entry(chosen + r, -1);
        problem_.close_row({.upper = -weights_(first, last)});
      }
      if (r == 0) continue;
      problem_.add_entry(chosen + r - 1, -1);
      problem_.add_entry(chosen + r, -1);
      problem_.close_row({.upper = -weights_(joints_[r - 1], joints_[r - 1])});
    }
  }

  /// Neighbours differ in one bit, so a code that no stretch has leaves no point any weight.
  void logarithmic() {
    for (int bit = 0; (stretches() - 1) >> bit != 0; ++bit) {
      const int digit = add_binary(problem_);
      const auto value = [&](int r) { return ((r ^ (r >> 1)) >> bit) & 1; };
      for (const int wanted : {1, 0}) {
        double constant = 0;
        for (int from = 0, to = 0; from < stretches(); from = ++to) {
          while (to + 1 < stretches() && value(to + 1) == value(from)) ++to;
          const auto [first, last] = only_in(from, to);
          if (value(from) == wanted && first <= last) constant += weights_(first, last);
        }
        problem_.add_entry(digit, wanted == 1 ? -1 : 1);
        problem_.close_row({.upper = 1 - wanted - constant});
      }
    }
  }

  lp::Problem& problem_;
  Weights weights_;
  std::vector<int> joints_;
  int last_;
};

}  // namespace headrace::detail
