/// A user's callables as a model's function.
///
/// They are called only within their domain, and whatever goes wrong in them becomes a
/// `FunctionFailure`.
#pragma once

#include <array>
#include <functional>
#include <headrace/core/detail/inline.hpp>
#include <headrace/table/detail/smooth_function.hpp>
#include <string>
#include <string_view>

namespace headrace::detail {

/// A function of x and z, and its two derivatives, either of which may be empty.
struct Callables {
  std::function<double(double, double)> value{};
  std::array<std::function<double(double, double)>, 2> slopes{};
  std::array<Interval, 2> domain{};
  bool is_surface = false;
};

class UserFunction final : public SmoothFunction {
 public:
  /// `name` is what messages call it.
  /// @throws Error if a domain is empty or a single point.
  UserFunction(std::string name, Callables callables);

  [[nodiscard]] HEADRACE_INLINE double operator()(double x, double z) const override;
  [[nodiscard]] double x_slope(double x, double z) const override { return slope(0, inside(x, z)); }
  [[nodiscard]] double z_slope(double x, double z) const override {
    return is_surface() ? slope(1, inside(x, z)) : 0;
  }

  /// This also checks the derivatives that the user gave.
  [[nodiscard]] HEADRACE_INLINE Outline outline(const OutlineRequest& request) const override;

 private:
  using Point = std::array<double, 2>;

  [[nodiscard]] Point inside(double x, double z) const {
    return {x_domain().clamp(x), is_surface() ? z_domain().clamp(z) : 0};
  }

  /// What `callable` gives, which may be any number.
  [[nodiscard]] double call(const std::function<double(double, double)>& callable, Point at) const;

  [[nodiscard]] double value(Point at) const;
  [[nodiscard]] double slope(int axis, Point at) const;

  /// The slope of the chord between two steps from a point.
  [[nodiscard]] double chord(int axis, Point at, Interval steps) const;

  void check_slope(int axis, Point at, double width) const;
  [[noreturn]] void refuse(Point at, const std::string& what, std::string_view remedy) const;

  std::string name_;
  Callables callables_;
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/user_function.ipp>
#endif
