/// A list of methods, and the choice that types make from it.
///
///     const hr::Methods list{SeveralTangents{5}, hr::methods::Line{}};
///     auto power = model.slot("power", curve, flow, list);
///     static_assert(std::same_as<hr::MethodFor<hr::Concave, hr::Pressure::down, decltype(list)>,
///                                hr::methods::Line>);
///
/// Each pressure gets the first method that admits it and the slot's tag. That is settled at
/// compile time. At the solve, the sign of a coefficient only picks among the three.
#pragma once

#include <array>
#include <concepts>
#include <headrace/expr/handles.hpp>
#include <headrace/linearize/line.hpp>
#include <headrace/linearize/method.hpp>
#include <headrace/linearize/piecewise.hpp>
#include <headrace/linearize/substitution.hpp>
#include <headrace/linearize/tangent.hpp>
#include <memory>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace headrace {

/// A type that a list of `Methods` can hold: any linearization method, or `methods::Substitution`.
template <class M>
concept ListedMethod = LinearizationMethod<M> || std::same_as<M, methods::Substitution>;

/// What `MethodFor` gives if no method in the list admits the tag and the pressure.
struct NoMethod {};

namespace detail {

/// One bit for each shape and pressure.
[[nodiscard]] constexpr unsigned case_bit(Shape shape, Pressure pressure) {
  return 1U << (3 * static_cast<unsigned>(shape) + static_cast<unsigned>(pressure));
}

inline constexpr std::array all_shapes{Shape::linear, Shape::concave, Shape::convex,
                                       Shape::nonconvex};
inline constexpr std::array all_pressures{Pressure::up, Pressure::down, Pressure::pinned};

template <ListedMethod M>
[[nodiscard]] consteval unsigned cases_admitted() {
  unsigned cases = 0;
  if constexpr (LinearizationMethod<M>) {
    for (const Shape shape : all_shapes) {
      for (const Pressure pressure : all_pressures)
        cases |= M::admits(shape, pressure) ? case_bit(shape, pressure) : 0;
    }
  }
  return cases;
}

/// A method without its type. A plan makes the forms of the built-in ones in any case, since a use
/// can force them.
struct MethodEntry {
  Method kind = Method::custom;
  std::string_view name{};
  unsigned cases = 0;  ///< those that it admits
  const void* method = nullptr;
  /// For a method of the user's. It takes the slot's name, and throws if the result is of no use.
  Approximant (*approximate)(const void*, const Section&, std::string_view) = nullptr;
  bool (*suits)(const void*, const Section&) = nullptr;
};

struct MethodEntries {
  std::vector<MethodEntry> all;
  std::shared_ptr<const void> owner;
};

template <ListedMethod M>
[[nodiscard]] constexpr MethodEntry entry_of(const M* method) {
  constexpr Method kind = std::same_as<M, methods::Substitution> ? Method::substitution
                          : std::same_as<M, methods::Piecewise>  ? Method::piecewise
                          : std::same_as<M, methods::Line>       ? Method::line
                          : std::same_as<M, methods::Tangent>    ? Method::tangent
                                                                 : Method::custom;
  MethodEntry entry{kind, M::name, cases_admitted<M>(), method};
  if constexpr (kind == Method::custom) {
    entry.approximate = [](const void* own, const Section& f, std::string_view slot) {
      return checked_approximant([&] { return static_cast<const M*>(own)->approximate(f); }, f,
                                 slot, M::name);
    };
  }
  if constexpr (requires(const Section& f) { method->suits(f); }) {
    entry.suits = [](const void* own, const Section& f) -> bool {
      return static_cast<const M*>(own)->suits(f);
    };
  }
  return entry;
}

template <unsigned Case, ListedMethod... Ms>
struct FirstAdmitting : std::type_identity<NoMethod> {};

template <unsigned Case, ListedMethod M, ListedMethod... Rest>
struct FirstAdmitting<Case, M, Rest...>
    : std::conditional_t<(cases_admitted<M>() & Case) != 0, std::type_identity<M>,
                         FirstAdmitting<Case, Rest...>> {};

}  // namespace detail

/// Methods in the order in which they are tried. It keeps a copy of each, and is cheap to copy.
template <ListedMethod... Ms>
class Methods : public MethodList {
 public:
  static_assert(sizeof...(Ms) > 0, "A list of methods must hold one or more.");

  /// The method that serves a tag under a pressure, or `NoMethod`.
  template <Convexity Tag, Pressure Push>
  using For = typename detail::FirstAdmitting<detail::case_bit(Tag::shape, Push), Ms...>::type;

  /// Makes a list in which each method is default-constructed.
  Methods()
    requires(std::default_initializable<Ms> && ...)
      : Methods(Ms{}...) {}

  /// Makes a list of the given methods, and keeps a copy of each.
  Methods(Ms... each)
      : MethodList{erased(std::make_shared<const std::tuple<Ms...>>(std::move(each)...))} {}

 private:
  [[nodiscard]] static std::shared_ptr<const detail::MethodEntries> erased(
      const std::shared_ptr<const std::tuple<Ms...>>& kept) {
    const auto entries = [](const Ms&... each) { return std::vector{detail::entry_of(&each)...}; };
    return std::make_shared<const detail::MethodEntries>(
        detail::MethodEntries{std::apply(entries, *kept), kept});
  }
};

/// The list that a slot has unless it is given another.
using DefaultMethods =
    Methods<methods::Substitution, methods::Piecewise, methods::Line, methods::Tangent>;

/// The method that a list chooses for a tag under a pressure, or `NoMethod`.
template <Convexity Tag, Pressure Push, std::derived_from<MethodList> List = DefaultMethods>
using MethodFor = typename List::template For<Tag, Push>;

namespace detail {

/// What a list serves of a function with a tag. A curve of a curve is composed, and may then have
/// any shape, so a nonlinear argument counts them all.
template <Convexity Tag, Curvature Argument, ListedMethod... Ms>
[[nodiscard]] consteval Served served_by() {
  const unsigned cases = (cases_admitted<Ms>() | ...);
  const auto serves = [&](Pressure pressure) {
    unsigned wanted = case_bit(Tag::shape, pressure);
    for (const Shape shape : all_shapes)
      wanted |= std::same_as<Argument, Linear> ? 0 : case_bit(shape, pressure);
    return (cases & wanted) != 0;
  };
  return {serves(Pressure::up), serves(Pressure::down), serves(Pressure::pinned),
          (std::same_as<Ms, methods::Substitution> || ...)};
}

/// The handle of a slot of the function `F` that has a list of methods.
template <class F, Curvature Argument, ListedMethod... Ms>
  requires Convexity<CurvatureOf<F>>
using SlotWith =
    ListedSlot<AppliedTag<CurvatureOf<F>, Argument>, served_by<CurvatureOf<F>, Argument, Ms...>()>;

}  // namespace detail

}  // namespace headrace
