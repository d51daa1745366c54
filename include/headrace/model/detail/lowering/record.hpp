/// The record of how a model became an LP: the way back from the LP's answer to the user's terms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <headrace/model/detail/lowering/form_source.hpp>

namespace headrace::detail {

/// What a row of the LP, or a sum that became a bound, stands for.
struct Origin {
  enum class Kind : std::uint8_t {
    constraint,  ///< the user's constraint `id`
    objective,
    table_ends,  ///< keeps argument `id` of `slot` within its table
    pieces,      ///< ties piece set `id` to the argument of `slot`
    order,       ///< keeps piece set `id` in order
  };
  Kind kind = Kind::constraint;
  int id = 0;
  Cell slot{};
  int facet = 0;  ///< which plane the row is of, if the set has planes
};

/// One replacement of a slot in a row.
struct SlotUse {
  Cell cell{};
  double coefficient = 0;
  const Form* form = nullptr;  ///< null for a sum
  int piece_set = -1;
  Pressure pressure = Pressure::up;
  bool forced = false;
};

/// The slot uses of one row, outer slots first.
struct UseGroup {
  Origin origin{};
  int first = 0;
  int last = 0;
};

/// The columns that all piecewise uses of one cell share.
struct PieceSet {
  Cell cell{};
  const Form* form = nullptr;
  int first_column = 0;
  Pressure pressure = Pressure::up;  ///< of all its uses together
  int binaries = 0;  ///< those of all sets are the last columns, in the order of the sets
  double cost = 0;   ///< the objective's coefficient on the cell
  int next = -1;     ///< another set of the same cell, with other pieces
};

/// A constraint that was inverted through a table, or became a bound, or both.
struct Rewrite {
  int constraint = 0;
  int column = -1;  ///< the column that it bounds. Otherwise it is a row, or always holds
  Cell subject{};   ///< what it now constrains
  Band band{};
  bool holds_lower = false;  ///< whether it, and no other, sets the column's bound on that side
  bool holds_upper = false;
};

/// A row with a table's form in it, and what it asks of the true values.
struct ElasticRow {
  int row = 0;
  int group = 0;
  int constraint = -1;
  std::optional<Cell> subject{};  ///< what the bounds are on, if not on the constraint's own terms
  Interval bounds{};
};

/// How the LP takes a series before the first step.
enum class Past : std::uint8_t { unread, number, approximated };

struct LoweringRecord {
  std::shared_ptr<const Analysis> analysis{};
  std::shared_ptr<const FormSource> form_source{};  ///< if there is one, it owns forms
  std::vector<ElasticRow> elastic_rows{};           ///< kept only under a form source
  std::vector<int> row_of{};                        ///< for each constraint, its row or -1
  std::vector<Rewrite> rewrites{};                  ///< in the order of their constraints
  std::vector<Origin> added_rows{};  ///< those that no constraint stands for. They come last
  std::vector<PieceSet> piece_sets{};
  std::vector<SlotUse> uses{};
  std::vector<UseGroup> groups{};
  std::vector<Past> past{};  ///< by quantity
  int rows = 0;
  int columns = 0;

  [[nodiscard]] const ModelData& data() const { return analysis->data(); }

  [[nodiscard]] std::span<const SlotUse> uses_of(const UseGroup& group) const {
    return std::span{uses}.subspan(group.first, group.last - group.first);
  }

  /// Whether the LP is the model itself, with no error anywhere.
  [[nodiscard]] bool exact() const {
    return std::all_of(uses.begin(), uses.end(),
                       [](const SlotUse& use) { return use.form == nullptr || use.form->exact(); });
  }

  [[nodiscard]] const Rewrite* rewrite_of(int constraint) const {
    const auto found =
        std::partition_point(rewrites.begin(), rewrites.end(),
                             [&](const Rewrite& r) { return r.constraint < constraint; });
    return found != rewrites.end() && found->constraint == constraint ? &*found : nullptr;
  }
};

}  // namespace headrace::detail
