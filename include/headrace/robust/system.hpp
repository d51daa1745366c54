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

/// A limit on one of a system's outputs.
struct Requirement {
  /// What errors and a `Failure` call it.
  std::string name{};
  /// Where the output should lie. An infinite end is no limit.
  Interval bounds{};
  /// The chance with which each side may be broken, between 0 and 1. A side that has no chance,
  /// here or below, must be kept by the expected value.
  std::optional<double> alpha{};
  /// The chance for the lower bound alone, in place of `alpha`.
  std::optional<double> lower_alpha{};
  /// The chance for the upper bound alone, in place of `alpha`.
  std::optional<double> upper_alpha{};
  /// The output's usual size, above zero: a miss is measured as a share of it. By default it is
  /// the larger finite bound, and for a chance constraint at most the distance between the bounds.
  /// If that bound is over 100 times how far the output moves, it is that motion instead.
  std::optional<double> scale{};
};

/// What a system decides, and what it must keep.
struct Layout {
  /// The bounds of each control. There must be one or more.
  std::vector<Interval> controls{};
  /// The limits, in the order of the indices that `constraint` takes.
  std::vector<Requirement> requirements{};
  /// The controls from which the search starts, which are moved within their bounds. By default the
  /// middle of the bounds, or if one is infinite, the value nearest to 0.
  std::vector<double> start{};
  /// The series that the parameters are made of, in order. If the uncertainty has `series_names()`
  /// too, `Problem` refuses a difference. It may be left out.
  std::vector<std::string> series_names{};
};

/// One second derivative. Give each pair once, in either order. Repeats add up.
struct Bend {
  /// The index of one control.
  int first = 0;
  /// The index of the other, which may be the same.
  int second = 0;
  /// The derivative by both.
  double value = 0;
};

/// What a system's `simulate(x, p)` gives.
template <class S>
using StateOf = decltype(std::declval<const S&>().simulate(std::span<const double>{},
                                                           std::span<const double>{}));

/// A simulation with a `layout()`, an `objective(state)` to maximize, and a `constraint(state,
/// index)` for each requirement.
template <class S>
concept System = requires(const S& system, const StateOf<S>& state, int index) {
  { system.layout() } -> std::convertible_to<Layout>;
  { system.objective(state) } -> std::convertible_to<double>;
  { system.constraint(state, index) } -> std::convertible_to<double>;
};

/// A system with gradients. Without them, derivatives are finite differences: a simulation for each
/// control.
template <class S>
concept Differentiable =
    System<S> && requires(const S& system, const StateOf<S>& state, int index) {
      { system.objective_gradient(state) } -> std::convertible_to<std::vector<double>>;
      { system.constraint_gradient(state, index) } -> std::convertible_to<std::vector<lp::Entry>>;
    };

/// A system with second derivatives too, which an optimizer such as `Ipopt` uses.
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
