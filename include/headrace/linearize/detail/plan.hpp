/// Every way in which one slot can be linearized, and the choice among them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/linearize/detail/function_in_use.hpp>
#include <headrace/linearize/methods.hpp>
#include <headrace/linearize/strategy.hpp>

namespace headrace::detail {

/// The part of `f` that pieces are made of. They count from their first point, which would lose all
/// digits at a far bound. So they start with the rows then, and the first piece goes on from there.
[[nodiscard]] inline Polyline part_for_pieces(const Polyline& f, Interval range) {
  constexpr double far_off = 1e5;  // times the width of the rows
  const bool distant =
      range.lower < f.x.front() - far_off * f.span().width() && range.upper > f.x.front();
  return f.clip({distant ? -infinity : range.lower, range.upper});
}

/// A slot's methods, in the order in which they are tried.
[[nodiscard]] inline std::vector<MethodEntry> methods_in_order(const SlotOptions& options) {
  static constexpr methods::Tangent tangent;
  static constexpr std::array built_in{
      MethodEntry{Method::substitution},
      MethodEntry{Method::piecewise, {}, cases_admitted<methods::Piecewise>()},
      MethodEntry{Method::line, {}, cases_admitted<methods::Line>()}, entry_of(&tangent)};
  const MethodEntries* list = Access::methods(options.methods);
  if (list != nullptr && options.prefer == SlotOptions{}.prefer) return list->all;
  std::vector<MethodEntry> ordered;
  for (const Method method : options.prefer) {
    for (const MethodEntry& entry :
         list != nullptr ? std::span<const MethodEntry>{list->all} : built_in) {
      if (entry.kind == method) ordered.push_back(entry);
    }
  }
  return ordered;
}

/// The functions of `surface_forms.hpp`. A plan reaches them through pointers, so that a program of
/// curves does not compile them.
struct SurfaceForms {
  Form (*mesh)(const FunctionInUse&) = nullptr;
  std::array<Form, 2> (*shared)(const FunctionInUse&) = nullptr;  ///< its pieces and its line
};

class Plan {
 public:
  /// `use` has its outline. `name` is the slot's, for messages. A curve needs no `surfaces`.
  Plan(FunctionInUse use, const SlotOptions& options, std::string_view name,
       const SurfaceForms* surfaces)
      : use_{std::move(use)} {
    const AnyFunction& function = *use_.function;
    if (function.unit_curve() != nullptr) {
      std::array<Form, 2> forms = surfaces->shared(use_);
      pieces_ = std::move(forms[0]);
      tangent_ = forms[1];
      line_ = std::move(forms[1]);
      for (Service& service : served_) service.form = &pieces_;
      return;
    }
    const Table& table = use_.table();
    const bool is_product = function.family() == AnyFunction::Family::product;
    const bool x_known = use_.x_reach.width() == 0;
    const bool z_free = use_.z_reach.width() > 0;
    const Interval range = x_known ? use_.x_reach : intersection(use_.x_reach, options.range);

    Section section{.shape = is_product ? Shape::linear : use_.shape,
                    .range = within(range, table.x_span()),
                    .points = x_known ? LpParam{.z = options.points.z} : options.points,
                    .max_error = use_.outline.tolerance};
    if (is_product) touch_product(section.points);
    Form base{.z0 = z_free
                        ? section.points.z.value_or(within(use_.z_reach, table.z_span()).middle())
                        : use_.z_reach.lower,
              .z_slope = use_.z_rate()};
    if (z_free && (is_product || options.approximation == Approximation::multiple))
      base.z_slope =
          function.z_slope(section.points.tangent.value_or(section.range.middle()), base.z0);

    const Polyline f = table.section(base.z0);
    Polyline part = part_for_pieces(f, function.is_smooth() ? section.range : range);
    section.x = std::move(part.x);
    section.y = std::move(part.y);
    section.value = [&](double x) { return function.is_table() ? f(x) : function(x, base.z0); };
    section.slope = [&](double x) {
      if (!function.is_table()) return function.x_slope(x, base.z0);
      // A clamped table's flat continuation has no say in the slope at its end.
      return table.x_span().contains(x) ? table.slice(base.z0).slope_at(x) : f.slope_at(x);
    };
    section.through_origin = table.x_span().contains(0) && section(0) == 0;

    tangent_ = form_of(base, Method::tangent, methods::Tangent::approximate(section));
    line_ = form_of(base, Method::line, methods::Line::approximate(section));
    if (!function.facets().empty()) {
      pieces_ = {.method = Method::piecewise, .facets = function.facets()};
    } else if (use_.shape != Shape::nonconvex) {
      pieces_ = form_of(base, Method::piecewise, methods::Piecewise::approximate(section));
    }
    section_ = form_of(base, Method::substitution, {.x = f.x, .y = f.y}, true);
    if (function.is_smooth())
      section_.error = {0, 0};  // it is inverted itself, and not its outline
    inverse_ = Inverse{f, use_.x_reach};

    wants_mesh_ = function.is_surface() && z_free &&
                  (options.approximation == Approximation::lambda || use_.has_switch);
    if (wants_mesh_ && std::isfinite(use_.x_reach.width() + use_.z_reach.width()))
      mesh_ = surfaces->mesh(use_);
    invertible_ = base.z_slope == 0 && !x_known && !wants_mesh_ && !is_product &&
                  (!function.is_smooth() || (!z_free && std::isfinite(use_.x_reach.width())));
    choose_methods(options, name, base, section);
  }

  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() = default;

  [[nodiscard]] const FunctionInUse& use() const { return use_; }

  /// If so, its form has no mesh only where an argument has no bounds.
  [[nodiscard]] bool wants_mesh() const { return wants_mesh_; }

  /// The form of a built-in method.
  [[nodiscard]] const Form& form(Method method) const {
    if (method == Method::substitution) return section_;
    if (method == Method::piecewise) return pieces_;
    if (method == Method::lambda) return mesh_;
    return method == Method::line ? line_ : tangent_;
  }

  [[nodiscard]] bool admits_pieces(Pressure pressure) const {
    return methods::Piecewise::admits(use_.shape, pressure);
  }

  /// Whether a built-in method is among the slot's.
  [[nodiscard]] bool prefers(Method method) const {
    return (preferred_ & (1U << static_cast<unsigned>(method))) != 0;
  }

  /// The form of the first method that serves a pressure. Null if none does.
  [[nodiscard]] const Form* chosen(Pressure pressure) const {
    return served_[static_cast<int>(pressure)].form;
  }

  /// Fills `found` with the stretches of x on which the slot lies within `levels`, if substitution
  /// comes first for it and has an answer. Says whether it has.
  [[nodiscard]] bool invert(Pressure pressure, const Band& levels, std::vector<Band>& found) const {
    if (!served_[static_cast<int>(pressure)].inverts) return false;
    if (!use_.function->is_smooth()) {
      inverse_.find(levels, found);
      return true;
    }
    found = use_.function->where(section_.pieces.x, section_.z0, levels);
    return !found.empty();
  }

 private:
  struct Service {
    const Form* form = nullptr;
    bool inverts = false;
    Form own{};  ///< by a method of the user's
  };

  /// The part of `range` that the rows cover. If they cover none of it, its nearest end.
  [[nodiscard]] static Interval within(Interval range, Interval rows) {
    return {range.clamp(rows.lower), range.clamp(rows.upper)};
  }

  /// A product takes its tangent plane in the middle. But if one factor starts from zero, it takes
  /// that along this edge, and so gives no power at no flow.
  void touch_product(LpParam& points) const {
    const auto from_zero = [](Interval reach) {
      return reach.width() > 0 && (reach.lower == 0 || reach.upper == 0);
    };
    if (from_zero(use_.x_reach) == from_zero(use_.z_reach) || use_.x_reach.width() == 0 ||
        use_.z_reach.width() == 0)
      return;
    (from_zero(use_.x_reach) ? points.tangent : points.z) = 0;
  }

  /// A single piece is a line, unless the points are to stay `whole`.
  [[nodiscard]] Form form_of(Form form, Method method, Approximant made, bool whole = false) const {
    form.method = method;
    form.line = made.line;
    form.points = made.meets.value_or(Interval{});
    form.pieces = {std::move(made.x), std::move(made.y)};
    if (form.pieces.segments() == 1 && !whole) {
      form.points = form.pieces.span();
      form.line = secant(form.pieces, form.points);
      form.pieces = {};
    }
    form.error = error_of(form, use_);
    return form;
  }

  void choose_methods(const SlotOptions& options, std::string_view name, const Form& base,
                      Section& section) {
    const std::vector<MethodEntry> methods = methods_in_order(options);
    for (const MethodEntry& entry : methods) preferred_ |= 1U << static_cast<unsigned>(entry.kind);
    for (const Pressure pressure : all_pressures) {
      Service& service = served_[static_cast<int>(pressure)];
      section.pressure = pressure;
      for (const MethodEntry& entry : methods) {
        service.inverts = service.inverts || (entry.kind == Method::substitution && invertible_);
        if ((entry.cases & case_bit(use_.shape, pressure)) == 0 ||
            (entry.suits != nullptr && !entry.suits(entry.method, section)))
          continue;
        service.form = &form(entry.kind);
        if (entry.kind != Method::custom) break;
        // A straight function, or one of a known x, is its own line.
        if (use_.x_reach.width() == 0 || use_.shape == Shape::linear) {
          service.form = &line_;
          break;
        }
        service.own = form_of(base, Method::custom, entry.approximate(entry.method, section, name));
        service.own.name = entry.name;
        service.form = &service.own;
        break;
      }
    }
  }

  FunctionInUse use_;
  Form tangent_;
  Form line_;
  Form pieces_;
  Form section_;
  Form mesh_;
  Inverse inverse_;
  std::array<Service, 3> served_;  ///< by pressure
  unsigned preferred_ = 0;
  bool wants_mesh_ = false;
  bool invertible_ = true;
};

}  // namespace headrace::detail
