/// Functions that are given by a formula, and not by a table.
///
///     const hr::SmoothCurve<hr::Convex> loss{[](double q) { return 0.002 * std::pow(q, 1.85); },
///                                            {.domain = {0, 400}}};
///     auto head_loss = model.slot("head_loss", loss, flow);
///
/// A model keeps a copy of the callable, and its solutions do too. It may be called on several
/// threads at once, so it should capture by value and change nothing. It is never called outside
/// its domain.
#pragma once

#include <concepts>
#include <functional>
#include <headrace/table/curve.hpp>
#include <headrace/table/detail/user_function.hpp>
#include <headrace/table/surface.hpp>
#include <memory>
#include <string>
#include <utility>

namespace headrace {

/// A function of one argument that a slot can be made of. `Curve` and `SmoothCurve` are two, and a
/// type of your own can be another. A member `slope(x)` is optional, and gives the derivative.
template <class F>
concept CurveLike = Convexity<typename F::Curvature> && std::copy_constructible<F> &&
                    requires(const F& f, double x) {
                      { f(x) } -> std::convertible_to<double>;
                      { f.domain() } -> std::convertible_to<Interval>;
                    };

/// The same for two arguments. Its tag speaks of x alone, at any fixed z. The members `x_slope(x,
/// z)` and `z_slope(x, z)` are optional.
template <class F>
concept SurfaceLike = Convexity<typename F::Curvature> && std::copy_constructible<F> &&
                      requires(const F& f, double x, double z) {
                        { f(x, z) } -> std::convertible_to<double>;
                        { f.x_domain() } -> std::convertible_to<Interval>;
                        { f.z_domain() } -> std::convertible_to<Interval>;
                      };

struct SmoothCurveOptions {
  Interval domain{};  ///< where it has a value. In a model, this bounds the argument
  std::function<double(double)>
      slope{};  ///< its derivative. By default, that is found from its values
};

struct SmoothSurfaceOptions {
  Interval x_domain{};
  Interval z_domain{};
  std::function<double(double, double)> x_slope{};
  std::function<double(double, double)> z_slope{};
};

/// y against x, from a callable. The tag is a claim, which `Model::slot` checks by sampling.
template <Convexity Tag>
class SmoothCurve {
 public:
  using Curvature = Tag;

  explicit SmoothCurve(std::function<double(double)> value, SmoothCurveOptions options = {}) {
    const auto of_x = [](std::function<double(double)> f) -> std::function<double(double, double)> {
      if (!f) return {};
      return [f = std::move(f)](double x, double /*z*/) { return f(x); };
    };
    callables_ = {of_x(std::move(value)), {of_x(std::move(options.slope))}, {options.domain, {}}};
  }

  [[nodiscard]] Interval domain() const { return callables_.domain[0]; }

  /// @throws Error outside the domain, and if the callable throws or gives no finite number.
  [[nodiscard]] double operator()(double x) const { return checked(x)(x, 0); }

  /// The derivative, with the same errors.
  [[nodiscard]] double slope(double x) const { return checked(x).x_slope(x, 0); }

 private:
  friend struct detail::Access;

  [[nodiscard]] detail::UserFunction checked(double x) const {
    detail::check_within("function", "x", x, domain());
    return {"function", callables_};
  }

  detail::Callables callables_;
};

/// y against x and z, from a callable. As that of a `Surface`, its tag speaks of x alone.
template <Convexity Tag>
class SmoothSurface {
 public:
  using Curvature = Tag;

  explicit SmoothSurface(std::function<double(double, double)> value,
                         SmoothSurfaceOptions options = {})
      : callables_{std::move(value),
                   {std::move(options.x_slope), std::move(options.z_slope)},
                   {options.x_domain, options.z_domain},
                   true} {}

  [[nodiscard]] Interval x_domain() const { return callables_.domain[0]; }
  [[nodiscard]] Interval z_domain() const { return callables_.domain[1]; }

  /// @throws Error outside the domain, and if the callable throws or gives no finite number.
  [[nodiscard]] double operator()(double x, double z) const { return checked(x, z)(x, z); }

  /// The derivatives, with the same errors.
  [[nodiscard]] double x_slope(double x, double z) const { return checked(x, z).x_slope(x, z); }
  [[nodiscard]] double z_slope(double x, double z) const { return checked(x, z).z_slope(x, z); }

 private:
  friend struct detail::Access;

  [[nodiscard]] detail::UserFunction checked(double x, double z) const {
    detail::check_within("function", "x", x, x_domain());
    detail::check_within("function", "z", z, z_domain());
    return {"function", callables_};
  }

  detail::Callables callables_;
};

namespace detail {

/// A `Curve` or a `Surface`, or a type that is derived from one.
template <class F>
concept IsTable = std::derived_from<F, Curve<typename F::Curvature>> ||
                  std::derived_from<F, Surface<typename F::Curvature>>;

template <class F>
concept SmoothCurveLike = CurveLike<F> && !IsTable<F>;

template <class F>
concept SmoothSurfaceLike = SurfaceLike<F> && !IsTable<F>;

/// What a model keeps of a user's function. `slot` is what messages call it.
template <class F>
  requires SmoothCurveLike<F> || SmoothSurfaceLike<F>
[[nodiscard]] std::shared_ptr<const AnyFunction> function_of(const std::string& slot,
                                                             const F& function) {
  using Tag = typename F::Curvature;
  Callables made;
  if constexpr (std::same_as<F, SmoothCurve<Tag>> || std::same_as<F, SmoothSurface<Tag>>) {
    made = Access::callables(function);
  } else if constexpr (SurfaceLike<F>) {
    made = {function, {}, {function.x_domain(), function.z_domain()}, true};
    if constexpr (requires { function.x_slope(0.0, 0.0); })
      made.slopes[0] = [function](double x, double z) { return function.x_slope(x, z); };
    if constexpr (requires { function.z_slope(0.0, 0.0); })
      made.slopes[1] = [function](double x, double z) { return function.z_slope(x, z); };
  } else {
    made = {
        [function](double x, double /*z*/) { return function(x); }, {}, {function.domain(), {}}};
    if constexpr (requires { function.slope(0.0); })
      made.slopes[0] = [function](double x, double /*z*/) { return function.slope(x); };
  }
  return std::make_shared<const UserFunction>(slot, std::move(made));
}

}  // namespace detail

}  // namespace headrace
