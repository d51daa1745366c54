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
  using Curvature = Tag;

  constexpr Term() = default;
  constexpr explicit Term(detail::Place at) : place_{at} {}

  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    sink.term(place_, scale);
  }

  /// These force the method of one use. On a formula or a link, they force that of each table in
  /// it.
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::piecewise> piecewise() const
    requires(!std::same_as<Tag, Linear>)
  {
    return ForcedTerm<Tag, Method::piecewise>{place_};
  }
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::line> line() const
    requires(!std::same_as<Tag, Linear>)
  {
    return ForcedTerm<Tag, Method::line>{place_};
  }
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
  constexpr explicit ForcedTerm(detail::Place at)
      : Term<Tag>{{at.key, at.step, detail::Forced{Chosen}}} {}
};

/// A table slot at one step. The model picks its method, unless one of these members does.
template <Curvature Tag>
struct SlotTerm : Term<Tag> {
  using Term<Tag>::Term;

  [[nodiscard]] constexpr ForcedTerm<Tag, Method::piecewise> piecewise() const {
    return ForcedTerm<Tag, Method::piecewise>{detail::Access::place(*this)};
  }
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::line> line() const {
    return ForcedTerm<Tag, Method::line>{detail::Access::place(*this)};
  }
  [[nodiscard]] constexpr ForcedTerm<Tag, Method::tangent> tangent() const {
    return ForcedTerm<Tag, Method::tangent>{detail::Access::place(*this)};
  }
};

/// Anything with a value at each step. Every series handle converts to this.
class AnySeries {
 public:
  using Curvature = Undecided;

  constexpr AnySeries() = default;
  constexpr explicit AnySeries(detail::Key key) : key_{key} {}

  template <std::integral Step>
  [[nodiscard]] constexpr Term<Undecided> operator[](Step step) const {
    return Term<Undecided>{at(step)};
  }

 protected:
  /// An unsigned 0 - 1 is step -1. A step too large for an int stays outside every timeline.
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
  using Curvature = Tag;
  using AnySeries::AnySeries;

  template <std::integral Step>
  [[nodiscard]] constexpr Term<Tag> operator[](Step step) const {
    return Term<Tag>{at(step)};
  }
};

/// A decision at each step.
class Variable : public Series<Linear> {
 public:
  using Series::Series;
};

/// A known value at each step, which can change between solves.
class Input : public Series<Linear> {
 public:
  using Series::Series;
};

/// The sum of whatever is connected to it, now or later.
class Link : public Series<Undecided> {
 public:
  using Series::Series;
};

/// A table of other series.
template <Curvature Tag>
class Slot : public Series<Tag> {
 public:
  using Series<Tag>::Series;

  /// `Slot<Undecided>` can hold any slot.
  template <headrace::Curvature Other>
    requires std::same_as<Tag, Undecided>
  constexpr Slot(const Slot<Other>& other) : Series<Tag>{detail::Access::key(other)} {}

  template <std::integral Step>
  [[nodiscard]] constexpr SlotTerm<Tag> operator[](Step step) const {
    return SlotTerm<Tag>{this->at(step)};
  }
};

/// One decision for the whole plan. It is an expression by itself.
using Scalar = Term<Linear>;

template <class S>
concept SeriesHandle = std::derived_from<S, AnySeries>;

/// A constraint of a model, for reading its dual.
struct ConstraintHandle {
  constexpr ConstraintHandle() = default;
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
  constexpr explicit ListedSlot(detail::Key key) : Slot<Tag>{key} {}

  template <std::integral Step>
  [[nodiscard]] constexpr ListedTerm<Tag, Serves> operator[](Step step) const {
    return ListedTerm<Tag, Serves>{this->at(step)};
  }
};

}  // namespace headrace
