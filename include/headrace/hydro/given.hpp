/// The two kinds of data that an object's options take: a value over time, and a table.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/model/model.hpp>

namespace headrace::hydro {

/// One number for all steps, a number for each step, a series of the model, or nothing.
class Given {
 public:
  Given() = default;
  template <Number Value>
  Given(Value constant) : constant_{static_cast<double>(constant)} {}
  Given(std::vector<double> values);
  Given(std::initializer_list<double> values);
  template <SeriesHandle S>
  Given(S series) : series_{series} {}

  [[nodiscard]] bool present() const { return constant_ || values_ || series_; }

  /// A number for each step. Nothing gives zeros.
  [[nodiscard]] std::vector<double> numbers(const Model& model, const std::string& name) const;

  /// A series called `name`. One number for all steps holds before the first too.
  [[nodiscard]] AnySeries series(Model& model, const std::string& name,
                                 SeriesOptions options) const;

 private:
  std::optional<double> constant_;
  std::optional<std::vector<double>> values_;
  std::optional<AnySeries> series_;
};

/// A tag that an object takes where it expects `Expected`. `Nonconvex` is always allowed: it gives
/// up pieces, and so suits a real table that bends both ways. `Undecided` expects nothing.
template <class Tag, class Expected>
concept Suits =
    Convexity<Tag> && (std::same_as<Tag, Expected> || std::same_as<Tag, Linear> ||
                       std::same_as<Tag, Nonconvex> || std::same_as<Expected, Undecided>);

/// A curve or a surface with the options of its slot, or nothing. A table alone converts to it.
template <template <Convexity> class Table, Curvature Expected>
class GivenTable {
 public:
  GivenTable() = default;

  template <Convexity Tag>
  GivenTable(const Table<Tag>& table, SlotOptions slot_options = {})
      : options{std::move(slot_options)}, table_{Table<Nonconvex>(table)}, shape_{Tag::shape} {
    static_assert(
        Suits<Tag, Expected>,
        "This table cannot bend that way: give it the tag that the option names, or Nonconvex.");
  }

  /// A table with the `Methods` that its slot may take.
  template <Convexity Tag, ListedMethod M, ListedMethod... Ms>
  GivenTable(const Table<Tag>& table, const Methods<M, Ms...>& methods,
             SlotOptions slot_options = {})
      : GivenTable{table, std::move(slot_options)} {
    options.methods = methods;
  }

  [[nodiscard]] bool present() const { return table_.has_value(); }

  /// The table. `name` is the slot that needs it, should it be missing.
  [[nodiscard]] const Table<Nonconvex>& table(std::string_view name) const {
    if (!table_) detail::fail("{}: the table is missing. Give one in the object's options.", name);
    return *table_;
  }

  /// A rating that starts from no flow, at a crest or a sill, has none down to `lowest` either.
  /// The new row stands at `ever` if that is lower still, for the sake of later, wider bounds.
  void continue_zero_down_to(double lowest, double ever = infinity)
    requires std::same_as<Table<Nonconvex>, Curve<Nonconvex>>
  {
    if (!table_ || table_->y().front() != 0 || table_->beyond() == Beyond::clamp) return;
    const bool reached = lowest < table_->span().lower;
    if (std::isinf(lowest) || !(reached || ever < table_->span().lower)) return;
    std::vector<double> x = table_->x();
    std::vector<double> y = table_->y();
    x.insert(x.begin(), (std::min)(lowest, ever));
    y.insert(y.begin(), 0);
    table_ = Table<Nonconvex>{std::move(x), std::move(y), {table_->beyond(), table_->name()}};
    if (shape_ == Shape::linear) shape_ = Shape::convex;
    if (shape_ == Shape::concave && reached) shape_ = Shape::nonconvex;
  }

  /// Makes the slot. Its tag is known only at run time.
  template <Source... Arguments>
  Slot<Undecided> slot(Model& model, const std::string& name, const std::string& unit,
                       const Arguments&... arguments) const {
    SlotOptions all = options;
    if (all.unit.empty()) all.unit = unit;
    const auto with = [&]<Convexity Tag>(Tag) {
      return Slot<Undecided>{model.slot(name, Table<Tag>(table(name)), arguments..., all)};
    };
    if (shape_ == Shape::linear) return with(Linear{});
    if (shape_ == Shape::concave) return with(Concave{});
    return shape_ == Shape::convex ? with(Convex{}) : with(Nonconvex{});
  }

  SlotOptions options;

 private:
  std::optional<Table<Nonconvex>> table_;
  Shape shape_ = Shape::nonconvex;
};

template <Curvature Expected>
using GivenCurve = GivenTable<Curve, Expected>;

template <Curvature Expected>
using GivenSurface = GivenTable<Surface, Expected>;

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/given.ipp>
#endif
