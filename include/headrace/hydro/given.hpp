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
  /// Holds nothing, which counts as zero where a value is needed.
  Given() = default;
  /// Holds one number for all steps.
  template <Number Value>
  Given(Value constant) : constant_{static_cast<double>(constant)} {}
  /// Holds a number for each step. Their count is checked when they are used.
  Given(std::vector<double> values);
  /// Holds a number for each step. So `{5}` is a list for one step, where `5` is for all steps.
  Given(std::initializer_list<double> values);
  /// Holds a series of the model.
  template <SeriesHandle S>
  Given(S series) : series_{series} {}

  // Options hold many of these and of `GivenTable`. Inlining each would slow a user's build.
  Given(const Given&) = default;
  /// Takes over what the other holds.
  [[gnu::noinline]] Given(Given&&) noexcept = default;
  Given& operator=(const Given&) = default;
  Given& operator=(Given&&) noexcept = default;
  [[gnu::noinline]] ~Given() = default;

  /// Whether it holds anything.
  [[nodiscard]] bool present() const { return constant_ || values_ || series_; }

  /// Returns a number for each step, or zeros if it holds nothing. `name` is for messages.
  /// @throws Error if it holds a series of the model, or not one finite number for each step.
  [[nodiscard]] std::vector<double> numbers(const Model& model, const std::string& name) const;

  /// Adds what it holds to `model` as a series called `name`. One number for all steps is also the
  /// initial value, unless `options` has one.
  /// @throws Error if it holds numbers, but not one finite number for each step.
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
  /// Holds no table.
  [[gnu::noinline]] GivenTable() = default;

  /// Holds a table and the options for its slot. It does not compile unless the tag `Suits` the
  /// expected one.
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

  GivenTable(const GivenTable&) = default;
  /// Takes over what the other holds.
  [[gnu::noinline]] GivenTable(GivenTable&&) noexcept = default;
  GivenTable& operator=(const GivenTable&) = default;
  GivenTable& operator=(GivenTable&&) noexcept = default;
  [[gnu::noinline]] ~GivenTable() = default;

  /// Whether it holds a table.
  [[nodiscard]] bool present() const { return table_.has_value(); }

  /// The table, without its tag. `name` is the slot that needs it, for the message.
  /// @throws Error if it holds no table.
  [[nodiscard]] const Table<Nonconvex>& table(std::string_view name) const {
    if (!table_) detail::fail("{}: the table is missing. Give one in the object's options.", name);
    return *table_;
  }

  /// Extends a rating whose first row has no flow, as at a crest or a sill, with zero flow down to
  /// `lowest`. The new row is at `ever` if that is lower still, so that later, wider bounds are
  /// covered. Any other table, or one that clamps, stays as it is.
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

  /// Adds a slot of the table to `model`, with the tag that it was given. `unit` is used unless the
  /// options have one.
  /// @throws Error if it holds no table, or as `Model::slot` does.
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

  SlotOptions options;  ///< the options that the slot will get

 private:
  std::optional<Table<Nonconvex>> table_;
  Shape shape_ = Shape::nonconvex;
};

/// An optional curve whose tag suits `Expected`, with the options of its slot.
template <Curvature Expected>
using GivenCurve = GivenTable<Curve, Expected>;

/// An optional surface whose tag suits `Expected`, with the options of its slot.
template <Curvature Expected>
using GivenSurface = GivenTable<Surface, Expected>;

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/given.ipp>
#endif
