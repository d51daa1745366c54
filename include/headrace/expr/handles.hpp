/// Handles to a model's variables and slots, and their values at one step.
///
/// A handle is two integers: copy it freely. It works with the model that made it, with copies of
/// that model made later, and with their solutions. Any other model refuses it.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <limits>

#include <headrace/core/detail/access.hpp>
#include <headrace/expr/expression.hpp>

namespace headrace {

template <Curvature Tag, Method Chosen>
struct ForcedTerm;

/// A variable or a slot at one step: what `x[t]` gives.
template <Curvature Tag>
struct Term : detail::Node {
  using Curvature = Tag;  ///< the curvature of the series that the term belongs to

  constexpr Term() = default;
  /// Used by the library to make a term. Get yours from `x[t]` or `Model::scalar`.
  constexpr explicit Term(detail::Place at) : place_{at} {}

  /// Passes this term to `sink` with the coefficient `scale`. Models read expressions this way.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    sink.term(place_, scale);
  }

  /// Forces this use to be linearized by pieces. On a formula or a link, it forces each table in
  /// it. A model refuses it where the pieces would fill out of order.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::piecewise> piecewise() const
    requires(!std::same_as<Tag, Linear>)
  {
    return ForcedTerm<Tag, Method::piecewise>{place_};
  }
  /// Forces this use, or each table in a formula or a link, to be linearized by a chord.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::line> line() const
    requires(!std::same_as<Tag, Linear>)
  {
    return ForcedTerm<Tag, Method::line>{place_};
  }
  /// Forces this use, or each table in a formula or a link, to be linearized by a tangent.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::tangent> tangent() const
    requires(!std::same_as<Tag, Linear>)
  {
    return ForcedTerm<Tag, Method::tangent>{place_};
  }

 private:
  friend struct detail::Access;

  detail::Place place_{};
};

/// A use of a table slot with its method fixed.
template <Curvature Tag, Method Chosen>
struct ForcedTerm : Term<Tag> {
  /// Used by the library. Get yours from `piecewise()`, `line()` or `tangent()` on a term.
  constexpr explicit ForcedTerm(detail::Place at)
      : Term<Tag>{{at.key, at.step, detail::Forced{Chosen}}} {}
};

/// A table slot at one step. The model picks its method, unless one of these members does.
template <Curvature Tag>
struct SlotTerm : Term<Tag> {
  using Term<Tag>::Term;

  /// Forces this use to be linearized by pieces. A model refuses it where they would fill out of
  /// order.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::piecewise> piecewise() const {
    return ForcedTerm<Tag, Method::piecewise>{detail::Access::place(*this)};
  }
  /// Forces this use to be linearized by a chord.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::line> line() const {
    return ForcedTerm<Tag, Method::line>{detail::Access::place(*this)};
  }
  /// Forces this use to be linearized by a tangent.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::tangent> tangent() const {
    return ForcedTerm<Tag, Method::tangent>{detail::Access::place(*this)};
  }
};

/// A handle to anything with a value at each step. Every series handle converts to this. A
/// default-constructed handle is empty, and models refuse it.
class AnySeries {
 public:
  using Curvature = Undecided;  ///< this type does not say how the series bends

  constexpr AnySeries() = default;
  /// Used by the library to make a handle. Get yours from a `Model`.
  constexpr explicit AnySeries(detail::Key key) : key_{key} {}

  /// The series at one step. Negative steps lie before the plan. The step is checked only when a
  /// model or a solution reads the term.
  template <std::integral Step>
  [[nodiscard]] constexpr Term<Undecided> operator[](Step step) const {
    return Term<Undecided>{at(step)};
  }

 protected:
  /// Locates the series at a step. An unsigned `0 - 1` counts as step -1, and a step too large for
  /// an `int` stays outside every timeline.
  template <std::integral Step>
  [[nodiscard]] constexpr detail::Place at(Step step) const {
    constexpr std::int64_t most = (std::numeric_limits<int>::max)();
    if constexpr (sizeof(Step) <= sizeof(int)) {
      return {key_, static_cast<int>(step)};
    } else {
      return {key_, static_cast<int>(std::clamp(static_cast<std::int64_t>(step), -most, most))};
    }
  }

 private:
  friend struct detail::Access;

  detail::Key key_;
};

/// A series whose type carries its curvature.
template <Curvature Tag>
class Series : public AnySeries {
 public:
  using Curvature = Tag;  ///< what the type proves about how the series bends
  using AnySeries::AnySeries;

  /// The series at one step, as a term with the same curvature. The step is checked when it is
  /// read.
  template <std::integral Step>
  [[nodiscard]] constexpr Term<Tag> operator[](Step step) const {
    return Term<Tag>{at(step)};
  }
};

/// A handle to a decision at each step, made by `Model::variable`.
class Variable : public Series<Linear> {
 public:
  using Series::Series;
};

/// A handle to a known value at each step, made by `Model::input`. It can change between solves.
class Input : public Series<Linear> {
 public:
  using Series::Series;
};

/// A handle to the sum of whatever is connected to it, now or later, made by `Model::link`.
class Link : public Series<Undecided> {
 public:
  using Series::Series;
};

/// A handle to a table or a function of other series, made by `Model::slot`.
template <Curvature Tag>
class Slot : public Series<Tag> {
 public:
  using Series<Tag>::Series;

  /// Converts any slot to `Slot<Undecided>`, which forgets its tag.
  template <headrace::Curvature Other>
    requires std::same_as<Tag, Undecided>
  constexpr Slot(const Slot<Other>& other) : Series<Tag>{detail::Access::key(other)} {}

  /// The slot at one step, as a term whose method can be forced.
  template <std::integral Step>
  [[nodiscard]] constexpr SlotTerm<Tag> operator[](Step step) const {
    return SlotTerm<Tag>{this->at(step)};
  }
};

/// One decision for the whole plan. It is an expression by itself.
using Scalar = Term<Linear>;

/// A handle that gives a term for each step: `AnySeries`, or any type derived from it.
template <class S>
concept SeriesHandle = std::derived_from<S, AnySeries>;

/// A constraint of a model, for reading its dual.
struct ConstraintHandle {
  constexpr ConstraintHandle() = default;
  /// Used by the library to make a handle. Get yours from `Model::require`.
  constexpr explicit ConstraintHandle(detail::Key key) : key_{key} {}

 private:
  friend struct detail::Access;

  detail::Key key_{};
};

namespace detail {

/// Which pressures a slot's list has a method for, and whether it has substitution.
struct Served {
  bool up = true;
  bool down = true;
  bool pinned = true;
  bool alone = true;
};

}  // namespace detail

/// A slot that was made with a list of methods, at one step.
template <Curvature Tag, detail::Served Serves>
struct ListedTerm : SlotTerm<Tag> {
  using SlotTerm<Tag>::SlotTerm;
};

/// A slot whose type shows which pressures its list of methods serves. It converts to `Slot<Tag>`.
template <Curvature Tag, detail::Served Serves>
class ListedSlot : public Slot<Tag> {
 public:
  constexpr ListedSlot() = default;
  /// Used by the library to make a handle. Get yours from `Model::slot`.
  constexpr explicit ListedSlot(detail::Key key) : Slot<Tag>{key} {}

  /// The slot at one step, as a term whose type shows which pressures it can be used under.
  template <std::integral Step>
  [[nodiscard]] constexpr ListedTerm<Tag, Serves> operator[](Step step) const {
    return ListedTerm<Tag, Serves>{this->at(step)};
  }
};

}  // namespace headrace
