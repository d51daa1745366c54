/// What the LP of one step is asked for, and how it is to take each table's bends.
#pragma once

#include <array>
#include <cstdint>
#include <headrace/linearize/detail/section_near.hpp>
#include <headrace/model/detail/storage/terms.hpp>
#include <vector>

namespace headrace::detail {

/// How one argument of one table cell is taken.
struct Leaning {
  Keep keep = Keep::concave;
  std::int16_t side = 0;   ///< as for `section_near`
  std::uint8_t turns = 0;  ///< how often `keep` has proved wrong at this point
};

/// For each cell, those of its x and its z.
using Leanings = std::vector<std::array<Leaning, 2>>;

struct StepRequest {
  std::vector<Interval> box{};  ///< the change that each column may make
  double close = 0;  ///< the share of an argument's span within which a bend is at the point
  /// What it costs to break a curved row by its size. At zero, a row may be broken as far as it is
  /// at the point, and no further.
  double price = 0;
  bool binaries = false;  ///< where it can afford them, all bends are kept
  /// If these are given, they are what a unit more of each cell would gain. A slope that holds only
  /// while the other argument stays, as that of power by head does, is then priced and kept out of
  /// the rows.
  const CellValues* pushes = nullptr;
  bool thorough = false;  ///< as for `StepSolver::solve`
  bool tangents = false;  ///< smooth functions keep no bend at all
};

}  // namespace headrace::detail
