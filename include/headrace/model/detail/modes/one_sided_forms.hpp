/// Forms that lie wholly on one side of their tables.
///
/// Each is moved by its exact error.
#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <utility>

#include <headrace/core/detail/numbering.hpp>
#include <headrace/model/detail/lowering/form_source.hpp>

namespace headrace::detail {

enum class Side : std::uint8_t {
  inner,
  outer,
  outer_or_open,  ///< as tight as pieces allow. Where an error has no bound, the row's bound goes
};

class OneSidedForms final : public FormSource {
 public:
  OneSidedForms(const ModelData& data, Side side) : data_{data}, side_{side} {}

  /// Of the line and the tangent, it takes the one that is on the right side already, if the slot
  /// allows both.
  [[nodiscard]] const Form& form(Cell cell, const SlotPlan& slot, const Form& chosen,
                                 Pressure pressure) override {
    const Plan& plan = slot.plan;
    const Form* taken = &chosen;
    if (side_ == Side::outer_or_open) {
      if (const Form* hull = envelope_of(cell, plan, pressure)) return *hull;
      if (chosen.has_columns()) taken = &plan.form(Method::line);
    }
    // A method of the user's may be far off on a function that is straight.
    if (taken->method == Method::custom && plan.form(Method::line).exact())
      taken = &plan.form(Method::line);
    if (taken->exact()) return *taken;
    if (pressure == Pressure::pinned) {
      if (std::isinf(taken->error.width()) && side_ != Side::outer_or_open) refuse_unbounded(cell);
      return *taken;
    }
    const bool below = (pressure == Pressure::up) == (side_ == Side::inner);
    const auto excess = [&](const Form& of) { return below ? of.error.upper : of.error.lower; };
    const Method other = taken->method == Method::line ? Method::tangent : Method::line;
    const bool straight = taken->method == Method::line || taken->method == Method::tangent;
    if (straight && excess(*taken) != 0 && excess(plan.form(other)) == 0 && plan.prefers(other))
      taken = &plan.form(other);
    const Form& planned = *taken;
    const double shift = -excess(planned);
    if (shift == 0 || (std::isinf(shift) && side_ == Side::outer_or_open)) return planned;
    if (std::isinf(shift)) refuse_unbounded(cell);
    const auto [at, fresh] = shifted_.try_emplace({&planned, below}, planned);
    Form& moved = at->second;
    if (fresh) {
      moved.shift = shift;
      moved.error = {moved.error.lower + shift, moved.error.upper + shift};
    }
    return moved;
  }

  /// A pinned form cannot lie on both sides, so the row's bounds move instead.
  [[nodiscard]] Interval leeway(const Form& form, double coefficient,
                                Pressure pressure) const override {
    const Interval error = add_scaled({0, 0}, coefficient, form.error);
    if (pressure == Pressure::pinned)
      return side_ == Side::inner ? Interval{error.upper, error.lower} : error;
    const bool open = std::isinf(pressure == Pressure::up ? form.error.lower : form.error.upper);
    return open && side_ == Side::outer_or_open ? Interval{} : Interval{0, 0};
  }

 private:
  /// The tightest relaxation of a curve. A cell has one set of pieces, which goes to its first use.
  [[nodiscard]] const Form* envelope_of(Cell cell, const Plan& plan, Pressure pressure) {
    const FunctionInUse& use = plan.use();
    const Form& planned = plan.form(Method::piecewise);
    const bool exact = plan.admits_pieces(pressure) && planned.exact();
    const bool finite =
        use.z_reach.width() == 0 && use.x_reach.width() > 0 && std::isfinite(use.x_reach.width());
    if (pressure == Pressure::pinned || !(exact || finite) || planned.counts) return nullptr;
    const auto [number, first] = cells_.add({data_.index(cell)});
    if (first) pieces_.push_back(pressure);
    if (pieces_[number] != pressure) return nullptr;
    if (exact) return &planned;
    const auto [at, fresh] =
        shifted_.try_emplace({&plan.form(Method::substitution), pressure == Pressure::up});
    if (fresh) {
      Form& hull = at->second = {
          .method = Method::piecewise, .z0 = use.z_reach.lower, .z_slope = use.z_rate()};
      hull.pieces = envelope(use.table().section(hull.z0).clip(use.x_reach),
                             pressure == Pressure::up ? Shape::concave : Shape::convex);
      hull.shift = pressure == Pressure::up ? -use.outline.gap.lower : -use.outline.gap.upper;
      hull.error = error_of(hull, use);
    }
    return &at->second;
  }

  [[noreturn]] void refuse_unbounded(Cell cell) const {
    fail(
        "{}: its error has no bound, so no side of it is safe. Give bounds to the variables in its "
        "arguments.",
        data_.name(cell));
  }

  const ModelData& data_;
  Side side_;
  std::map<std::pair<const Form*, bool>, Form> shifted_;
  Numbering cells_;               ///< those that have pieces
  std::vector<Pressure> pieces_;  ///< the pressure that those of each are for
};

}  // namespace headrace::detail
