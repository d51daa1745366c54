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
/// type of your own can be another. A member `slope(x)` is optional, and gives the derivative. If
/// it is not const, each call of it is made on a fresh copy of the function.
template <class F>
concept CurveLike = Convexity<typename F::Curvature> && std::copy_constructible<F> &&
                    requires(const F& f, double x) {
                      { f(x) } -> std::convertible_to<double>;
                      { f.domain() } -> std::convertible_to<Interval>;
                    };

/// A function of x and z that a slot can be made of, such as `Surface` or `SmoothSurface`. Its tag
/// describes its shape in x alone, at any fixed z. The members `x_slope(x, z)` and `z_slope(x, z)`
/// are optional, and give the derivatives. They are called as a `CurveLike`'s slope is.
template <class F>
concept SurfaceLike = Convexity<typename F::Curvature> && std::copy_constructible<F> &&
                      requires(const F& f, double x, double z) {
                        { f(x, z) } -> std::convertible_to<double>;
                        { f.x_domain() } -> std::convertible_to<Interval>;
                        { f.z_domain() } -> std::convertible_to<Interval>;
                      };

/// The domain and the derivative of a `SmoothCurve`.
struct SmoothCurveOptions {
  Interval domain{};  ///< where it has a value. In a model, this bounds the argument
  /// The derivative. By default, it is estimated from the function's values.
  std::function<double(double)> slope{};
};

/// The domain and the derivatives of a `SmoothSurface`.
struct SmoothSurfaceOptions {
  Interval x_domain{};  ///< the x at which it has a value. In a model, this bounds the argument
  Interval z_domain{};  ///< the z at which it has a value. In a model, this bounds the argument
  /// The derivative by x, as a function of x and z. By default, it is estimated from the values.
  std::function<double(double, double)> x_slope{};
  /// The derivative by z, as a function of x and z. By default, it is estimated from the values.
  std::function<double(double, double)> z_slope{};
};

/// A function y of x, given by a callable. The tag is a claim, which `Model::slot` checks by
/// sampling.
template <Convexity Tag>
class SmoothCurve {
 public:
  using Curvature = Tag;  ///< the shape that is claimed for it

  /// Keeps the callable `value`. Nothing is called or checked until the curve is used.
  explicit SmoothCurve(std::function<double(double)> value, SmoothCurveOptions options = {}) {
    const auto of_x = [](std::function<double(double)> f) -> std::function<double(double, double)> {
      if (!f) return {};
      return [f = std::move(f)](double x, double /*z*/) { return f(x); };
    };
    callables_ = {of_x(std::move(value)), {of_x(std::move(options.slope))}, {options.domain, {}}};
  }

  /// The x at which it has a value, as given in its options.
  [[nodiscard]] Interval domain() const { return callables_.domain[0]; }

  /// The value at `x`.
  /// @throws Error if `x` is outside the domain, or the callable throws or gives no finite number.
  [[nodiscard]] double operator()(double x) const { return checked(x)(x, 0); }

  /// The derivative at `x`: the one in the options, or else an estimate from nearby values.
  /// @throws Error if `x` is outside the domain, or the callable throws or gives no finite number.
  [[nodiscard]] double slope(double x) const { return checked(x).x_slope(x, 0); }

 private:
  friend struct detail::Access;

  [[nodiscard]] detail::UserFunction checked(double x) const {
    detail::check_within("function", "x", x, domain());
    return {"function", callables_};
  }

  detail::Callables callables_;
};

/// A function y of x and z, given by a callable. The tag claims its shape in x alone, at any fixed
/// z.
template <Convexity Tag>
class SmoothSurface {
 public:
  using Curvature = Tag;  ///< the shape in x that is claimed for it

  /// Keeps the callable `value`. Nothing is called or checked until the surface is used.
  explicit SmoothSurface(std::function<double(double, double)> value,
                         SmoothSurfaceOptions options = {})
      : callables_{std::move(value),
                   {std::move(options.x_slope), std::move(options.z_slope)},
                   {options.x_domain, options.z_domain},
                   true} {}

  /// The x at which it has a value, as given in its options.
  [[nodiscard]] Interval x_domain() const { return callables_.domain[0]; }
  /// The z at which it has a value, as given in its options.
  [[nodiscard]] Interval z_domain() const { return callables_.domain[1]; }

  /// The value at (x, z).
  /// @throws Error if the point is outside the domain, or the callable throws or gives no finite
  /// number.
  [[nodiscard]] double operator()(double x, double z) const { return checked(x, z)(x, z); }

  /// The derivative by x: the one in the options, or else an estimate. It throws as `operator()`
  /// does.
  [[nodiscard]] double x_slope(double x, double z) const { return checked(x, z).x_slope(x, z); }
  /// The derivative by z: the one in the options, or else an estimate. It throws as `operator()`
  /// does.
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

/// The derivative that `read(function, x, z)` gives, or none if it cannot be called. Threads share
/// the function, so a member that is not const gets a copy to itself.
template <std::copy_constructible F, std::copy_constructible Read>
[[nodiscard]] std::function<double(double, double)> slope_of(const F& function, Read read) {
  if constexpr (std::invocable<const Read&, const F&, double, double>) {
    return [function, read](double x, double z) { return read(function, x, z); };
  } else if constexpr (std::invocable<const Read&, F&, double, double>) {
    return [function, read](double x, double z) {
      F copy = function;
      return static_cast<double>(read(copy, x, z));
    };
  } else {
    return {};
  }
}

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
    made.slopes[0] = slope_of(
        function,
        [](auto& f, double x, double z) -> decltype(f.x_slope(x, z)) { return f.x_slope(x, z); });
    made.slopes[1] = slope_of(
        function,
        [](auto& f, double x, double z) -> decltype(f.z_slope(x, z)) { return f.z_slope(x, z); });
  } else {
    made = {
        [function](double x, double /*z*/) { return function(x); }, {}, {function.domain(), {}}};
    made.slopes[0] = slope_of(
        function,
        [](auto& f, double x, double /*z*/) -> decltype(f.slope(x)) { return f.slope(x); });
  }
  return std::make_shared<const UserFunction>(slot, std::move(made));
}

}  // namespace detail

}  // namespace headrace
