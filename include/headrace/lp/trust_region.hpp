/// The box within which a sequence of LPs may move, with a radius for each column.
///
/// An LP's answer is a corner, so a column whose best value lies between its bounds jumps back and
/// forth over it. Each such turn halves that column's radius alone, which is a bisection. Columns
/// that keep going one way get more room.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace headrace::lp {

/// A radius for each of a problem's first columns, which limits how far one LP may move it. A
/// member throws `Error` if it is given a point or a problem with fewer columns than that.
class TrustRegion {
 public:
  /// Each radius starts at `share` of its column's size. An infinite size leaves a column free.
  TrustRegion(std::vector<double> sizes, double share);

  /// Sets each radius to `share` of its column's size, and forgets the earlier moves.
  void reset(double share);

  /// Narrows the bounds of the problem's first columns to the box around `centre`.
  void restrict(Problem& problem, std::span<const double> centre) const;

  /// Records a step that was taken. A column that turns back may have its radius cut, and one that
  /// keeps going at its full radius has it doubled.
  void accept(std::span<const double> from, std::span<const double> to);

  /// Records a step that went too far: each column that moved may now move only `share` as much.
  void reject(std::span<const double> from, std::span<const double> to, double share);

  /// Shrinks every radius that is above `share` of its column's size to that.
  void cap(double share);

  /// The largest move of any column in a step, as a share of that column's size.
  [[nodiscard]] double length(std::span<const double> from, std::span<const double> to) const;

 private:
  /// A smaller share of a column's size is within a solver's tolerances.
  static constexpr double least = 1e-9;

  void check_columns(const char* what, std::size_t count) const;

  void check_step(std::span<const double> from, std::span<const double> to) const;

  [[nodiscard]] bool moved(std::size_t j, double step) const;

  void set(std::size_t j, double radius);

  std::vector<double> size_;
  std::vector<double> radius_;
  std::vector<double> last_;  ///< each column's last move
  std::vector<int> turns_;    ///< how many of its moves in a row have turned back
};

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/trust_region.ipp>
#endif
