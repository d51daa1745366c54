/// Chooses the section that stands for one argument of a table cell in the LP of a step.
///
/// It decides which slopes and bends the step sees. `StepLp` makes their columns and rows.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/modes/local_model.hpp>
#include <headrace/model/detail/modes/step_request.hpp>
#include <utility>
#include <vector>

namespace headrace::detail {

class StepSections {
 public:
  /// How a step can move an argument.
  struct Move {
    Interval steps{};
    bool has_integer = false;  ///< whether an integer feeds it
  };

  StepSections(const LocalModel& model, const LocalPoint& point, const StepRequest& request)
      : model_{model},
        data_{model.data()},
        point_{point},
        request_{request},
        curves_(data_.size()) {}

  /// Also says whether the section keeps all its bends, and so takes binaries. `binaries` is how
  /// many the LP has so far.
  [[nodiscard]] std::pair<SectionNear, bool> section_of(Cell cell, int axis, Move move,
                                                        Leaning leaning, std::size_t binaries) {
    const AnyFunction& function = *data_[cell].function;
    const std::array<double, 2> at = arguments_of(data_, point_.truth, cell);
    const double span = model_.span(cell.quantity, axis);
    if (function.is_smooth())
      return smooth_section(function, axis, at, move, request_.binaries,
                            request_.tangents ? Keep::none : leaning.keep, span);
    const bool is_kink = !function.facets().empty();
    if (function.family() == AnyFunction::Family::product || (!function.is_table() && axis == 1))
      return {{slopes_of(data_, point_.truth, cell)[axis]}, false};

    const Neighbourhood where{
        at[axis], move.steps, (std::max)(sliver_share * span, rounding_share * std::abs(at[axis])),
        request_.close * span,
        steepest_close_bend * request_.close * (is_kink ? span : model_.height(cell.quantity))};
    if (const Polyline* each = function.unit_curve())
      return {shared_section(*each, at[1], where, leaning), false};
    Polyline& f = curves_[cell.quantity];
    if (is_kink) {
      f = {{-1, 0, 1}, {function(-1, 0), 0, function(1, 0)}};
    } else if (const auto& table = static_cast<const Table&>(function);
               f.x.empty() || table.is_surface()) {
      f = axis == 0 ? table.section(at[1]) : section_along_z(table, at[0]);
    }
    const bool suits =
        is_kink &&
        leaning.keep == (data_[cell].shape == Shape::convex ? Keep::convex : Keep::concave);
    const bool whole =
        request_.binaries && !suits &&
        (move.has_integer || binaries + f.size() + model_.integers().size() <= spare_binaries);
    return {section_near(f, where, whole ? Keep::all : leaning.keep, leaning.side, whole), whole};
  }

  /// Whether a surface's slope along an axis all but vanishes where the other argument is zero, and
  /// that is within its reach. With the slope in its rows, an LP could not switch that argument
  /// off.
  [[nodiscard]] bool fades(Cell cell, int axis) const {
    constexpr double faded = 0.01;  // of the slope at the point
    if (!model_.is_twisted(cell)) return false;
    const std::array<Interval, 2> reach = model_.reach(cell.quantity);
    const auto is_off = [&](int own) {
      if (!reach[1 - own].contains(0)) return false;
      std::array<double, 2> at = arguments_of(data_, point_.truth, cell);
      at[1 - own] = 0;
      return std::abs(data_[cell].function->slope_along(own, at[0], at[1])) <=
             faded * std::abs(slopes_of(data_, point_.truth, cell)[own]);
    };
    return is_off(axis) && (axis == 1 || !is_off(1));
  }

 private:
  /// A distance that is a smaller share of an argument's span is none.
  static constexpr double sliver_share = 1e-9;
  /// A bend that is close counts as being at the point up to this many times the table's mean
  /// slope.
  static constexpr double steepest_close_bend = 30;
  /// Tables that no integer feeds get binaries only until there are so many.
  static constexpr std::size_t spare_binaries = 40;

  /// The curve of one unit, for the units that run now.
  [[nodiscard]] static SectionNear shared_section(const Polyline& each, double count,
                                                  Neighbourhood where, Leaning leaning) {
    if (!(count > 0)) return {};
    where = {where.at / count,
             {where.steps.lower / count, where.steps.upper / count},
             where.sliver / count,
             where.close / count,
             where.slight / count};
    SectionNear section = section_near(each, where, leaning.keep, leaning.side, false);
    section.straight = {count * section.straight.lower, count * section.straight.upper};
    for (std::vector<Stretch>& side : section.stretches) {
      for (Stretch& stretch : side) stretch.width *= count;
    }
    return section;
  }

  [[nodiscard]] static std::pair<SectionNear, bool> smooth_section(const AnyFunction& function,
                                                                   int axis,
                                                                   std::array<double, 2> at,
                                                                   Move move, bool with_integers,
                                                                   Keep keep, double span) {
    const bool whole = with_integers && move.has_integer;
    constexpr double tangent_share = 1e-4;  // of the longest step, or of the span if that is less
    constexpr double wide_tangent_share = 1e-2;  // where the steps are short or whole
    constexpr double least_tangent = 1e-9;       // of the argument, or of that step
    constexpr int most_chords = 16;
    constexpr int most_chords_with_binaries = 3;
    const double room = (std::max)(-move.steps.lower, move.steps.upper);
    const double first = (std::max)(
        with_integers
            ? wide_tangent_share * room
            : (function.is_surface() ? wide_tangent_share : tangent_share) * (std::min)(room, span),
        least_tangent * (std::max)(room, std::abs(at[axis])));
    if (!(first > 0) || (keep == Keep::none && !whole))
      return {{function.slope_along(axis, at[0], at[1])}, false};
    const Polyline f = changes_along(function, axis, at, move.steps, first,
                                     whole ? most_chords_with_binaries : most_chords);
    return {section_near(f, {.steps = move.steps}, whole ? Keep::all : keep, 0, true), whole};
  }

  const LocalModel& model_;
  const ModelData& data_;
  const LocalPoint& point_;
  const StepRequest& request_;
  std::vector<Polyline> curves_;  ///< the last section of each slot
};

}  // namespace headrace::detail
