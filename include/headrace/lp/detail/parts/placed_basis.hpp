/// A basis by series and step, so that it can start the LP of a plan that begins later.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include <headrace/lp/detail/parts/stages.hpp>
#include <headrace/lp/result.hpp>

namespace headrace::lp::detail {

class PlacedBasis {
 public:
  PlacedBasis(const Stages& stages, const Basis& basis) {
    keep(stages.columns, basis.columns, columns_);
    keep(stages.rows, basis.rows, rows_);
  }

  /// The same on another timeline. `steps` gives for each of its steps the one here, or -1.
  [[nodiscard]] PlacedBasis moved(const std::vector<int>& steps) const {
    PlacedBasis other = *this;
    for (Series* all : {&other.columns_, &other.rows_}) {
      for (auto& [series, positions] : *all) {
        Positions next{positions[0]};
        for (const int step : steps)
          next.push_back(step >= 0 && step + 1 < std::ssize(positions) ? positions[step + 1]
                                                                       : std::nullopt);
        positions = std::move(next);
      }
    }
    return other;
  }

  /// A basis with the right number of basic members, which the solver mends if it is singular. It
  /// is empty if most columns are new.
  [[nodiscard]] Basis for_lp(const Stages& stages) const {
    Basis basis;
    std::size_t known = 0;
    for (const Place& place : stages.columns) {
      const std::optional<Position> position = find(columns_, place);
      known += position ? 1 : 0;
      basis.columns.push_back(position.value_or(Position::lower));
    }
    if (2 * known < stages.columns.size()) return {};
    for (const Place& place : stages.rows)
      basis.rows.push_back(find(rows_, place).value_or(Position::basic));
    std::ptrdiff_t spare = spare_members(basis);
    // What the steps that are past have taken along is missing in the first that is left.
    for (int step = Place::timeless; spare != 0 && step < stages.steps; ++step) {
      const bool too_many = spare > 0;
      const std::vector<Place>& places = too_many ? stages.columns : stages.rows;
      std::vector<Position>& positions = too_many ? basis.columns : basis.rows;
      for (std::size_t k = places.size(); spare != 0 && k-- > 0;) {
        if (places[k].step != step || (positions[k] == Position::basic) != too_many) continue;
        positions[k] = too_many ? Position::lower : Position::basic;
        spare += too_many ? -1 : 1;
      }
    }
    return basis;
  }

 private:
  using Positions = std::vector<std::optional<Position>>;  ///< from the timeless place on
  using Series = std::unordered_map<std::uint32_t, Positions>;

  static void keep(const std::vector<Place>& places, const std::vector<Position>& positions,
                   Series& all) {
    for (std::size_t k = 0; k < places.size(); ++k) {
      Positions& own = all[places[k].series];
      const std::size_t at = places[k].step + 1;
      own.resize((std::max)(own.size(), at + 1));
      own[at] = positions[k];
    }
  }

  [[nodiscard]] static std::optional<Position> find(const Series& all, const Place& place) {
    const auto found = all.find(place.series);
    if (found == all.end() || place.step + 1 >= std::ssize(found->second)) return {};
    return found->second[place.step + 1];
  }

  Series columns_;
  Series rows_;
};

}  // namespace headrace::lp::detail
