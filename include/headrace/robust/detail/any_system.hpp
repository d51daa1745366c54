/// A user's system and its uncertainty, with their types erased, so that what uses them is
/// compiled once.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/robust/system.hpp>

namespace headrace::robust::detail {

using headrace::detail::fail;

using Vector = std::vector<double>;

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

/// None, unless the uncertainty names its series.
template <Uncertainty U>
[[nodiscard]] std::vector<std::string> series_names_of([[maybe_unused]] const U& uncertainty) {
  if constexpr (requires {
                  { uncertainty.series_names() } -> std::convertible_to<std::vector<std::string>>;
                }) {
    return uncertainty.series_names();
  } else {
    return {};
  }
}

/// A system and its uncertainty, with their types erased.
struct UncertainSystem {
  template <System S, Uncertainty U>
  UncertainSystem(S system, U uncertainty)
      : layout{system.layout()},
        dimensions{uncertainty.dimensions()},
        order{TwiceDifferentiable<S> ? 2
              : Differentiable<S>    ? 1
                                     : 0},
        series_names{series_names_of(uncertainty)},
        parameters{std::move(uncertainty)},
        simulate{[kept = std::make_shared<const S>(std::move(system))](
                     std::span<const double> x, std::span<const double> p) -> std::unique_ptr<Run> {
          return std::make_unique<RunOf<S>>(*kept, x, p);
        }} {
    check();
  }

  [[nodiscard]] std::string name(int index) const;

  void check_controls(std::span<const double> x) const;

  Layout layout;
  int dimensions;
  int order;                              ///< of the derivatives that the system has
  std::vector<std::string> series_names;  ///< those that the uncertainty gives
  std::function<Vector(std::span<const double>)> parameters;
  std::function<std::unique_ptr<Run>(std::span<const double>, std::span<const double>)> simulate;

 private:
  void check();

  void check_series_names() const;
};

}  // namespace headrace::robust::detail

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/any_system.ipp>
#endif
