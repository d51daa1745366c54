/// What is to be made robust: any simulation of controls x under uncertain parameters p.
///
/// `simulate` gives a state of your own type, and the other members read it. Derivatives are by x,
/// and each is asked for only when it is needed. All may be called from several threads at once.
#pragma once

#include <concepts>
#include <memory>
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

namespace detail {

/// One simulation of any system. The index -1 is the objective.
class Run {
 public:
  virtual ~Run() = default;
  [[nodiscard]] virtual double value(int index) const = 0;
  [[nodiscard]] virtual std::vector<lp::Entry> gradient(
      int index) const = 0;  ///< none, unless differentiable
  [[nodiscard]] virtual std::vector<Bend> hessian(int index) const = 0;
};

template <System S>
class RunOf final : public Run {
 public:
  RunOf(const S& system, std::span<const double> x, std::span<const double> p)
      : system_{system}, state_{system.simulate(x, p)} {}

  [[nodiscard]] double value(int index) const override {
    return index < 0 ? system_.objective(state_) : system_.constraint(state_, index);
  }

  [[nodiscard]] std::vector<lp::Entry> gradient([[maybe_unused]] int index) const override {
    std::vector<lp::Entry> entries;
    if constexpr (Differentiable<S>) {
      if (index >= 0) return system_.constraint_gradient(state_, index);
      for (const double slope : system_.objective_gradient(state_))
        entries.push_back({static_cast<int>(entries.size()), slope});
    }
    return entries;
  }

  [[nodiscard]] std::vector<Bend> hessian([[maybe_unused]] int index) const override {
    if constexpr (TwiceDifferentiable<S>)
      return index < 0 ? system_.objective_hessian(state_)
                       : system_.constraint_hessian(state_, index);
    return {};
  }

 private:
  const S& system_;
  StateOf<S> state_;
};

}  // namespace detail
}  // namespace headrace::robust
