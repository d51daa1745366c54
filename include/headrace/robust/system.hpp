/// What is to be made robust: any simulation of controls x under uncertain parameters p.
///
/// `simulate` gives a state of your own type, and the other members read it. Derivatives are by x,
/// and each is asked for only when it is needed. All may be called from several threads at once.
#pragma once

#include <concepts>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace headrace::robust {

struct Requirement {
  std::string name{};
  Interval bounds{};
  /// The chance with which each side may be broken. With none, the expected value must keep them.
  std::optional<double> alpha{};
};

struct Layout {
  std::vector<Interval> controls{};  ///< the bounds of each
  std::vector<Requirement> requirements{};
  std::vector<double> start{};  ///< by default the middle of the bounds, or the one that there is
};

/// One second derivative. Give each pair once, in either order. Repeats add up.
struct Bend {
  int first = 0;
  int second = 0;
  double value = 0;
};

template <class S>
using StateOf = decltype(std::declval<const S&>().simulate(std::span<const double>{},
                                                           std::span<const double>{}));

template <class S>
concept System = requires(const S& system, const StateOf<S>& state, int index) {
  { system.layout() } -> std::convertible_to<Layout>;
  { system.objective(state) } -> std::convertible_to<double>;
  { system.constraint(state, index) } -> std::convertible_to<double>;
};

/// Without this, derivatives are finite differences: a simulation for each control.
template <class S>
concept Differentiable =
    System<S> && requires(const S& system, const StateOf<S>& state, int index) {
      { system.objective_gradient(state) } -> std::convertible_to<std::vector<double>>;
      { system.constraint_gradient(state, index) } -> std::convertible_to<std::vector<lp::Entry>>;
    };

template <class S>
concept TwiceDifferentiable =
    Differentiable<S> && requires(const S& system, const StateOf<S>& state, int index) {
      { system.objective_hessian(state) } -> std::convertible_to<std::vector<Bend>>;
      { system.constraint_hessian(state, index) } -> std::convertible_to<std::vector<Bend>>;
    };

/// Parameters as a function of independent standard normals, such as `inflow::KarhunenLoeve`.
template <class U>
concept Uncertainty = requires(const U& uncertainty, std::span<const double> xi) {
  { uncertainty.dimensions() } -> std::convertible_to<int>;
  { uncertainty(xi) } -> std::convertible_to<std::vector<double>>;
};

}  // namespace headrace::robust
