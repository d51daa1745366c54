/// A way to linearize other than by the slots' own plans: at a point, to one side, or exactly.
///
/// The lowering still picks each use's method, and with it the slot's planned form. A form source
/// picks the form that takes its place. It owns those forms, so the lowering record keeps it alive.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include <headrace/linearize/encoding.hpp>
#include <headrace/model/detail/lowering/analysis.hpp>

namespace headrace::detail {

class FormSource {
 public:
  virtual ~FormSource() = default;

  /// Uses of a cell that get the same pieces share their columns.
  [[nodiscard]] virtual const Form& form(Cell cell, const SlotPlan& slot, const Form& planned,
                                         Pressure pressure) = 0;

  /// What to add to the two bounds of a row that holds `coefficient` times a form.
  [[nodiscard]] virtual Interval leeway(const Form& /*form*/, double /*coefficient*/,
                                        Pressure /*pressure*/) const {
    return {0, 0};
  }

  /// Whether a function that rests on samples must not be inverted, nor be taken for what those
  /// show.
  [[nodiscard]] virtual bool doubts_samples() const { return false; }

  /// A source that has one makes every use exact, whatever method it is given.
  [[nodiscard]] virtual std::optional<Encoding> encoding() const { return std::nullopt; }

  /// What keeps the pieces of such a source in order, even in a model of curves alone.
  [[nodiscard]] virtual const SurfaceSupport* support() const { return nullptr; }

  /// How many uses of slots the record is likely to have, where an earlier lowering tells that.
  [[nodiscard]] virtual std::size_t expected_uses() const { return 0; }

  /// A set of columns that an earlier lowering had.
  struct StandingSet {
    Cell cell{};
    Pressure pressure = Pressure::up;
    const Form* exact = nullptr;  ///< its planned form, if that has no error
  };

  /// The sets that are made first and in this order, whether they are used or not.
  [[nodiscard]] virtual std::span<const StandingSet> standing_sets() const { return {}; }
};

}  // namespace headrace::detail
