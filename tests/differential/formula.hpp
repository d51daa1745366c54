/// Random formulas of two decisions, each as plain arithmetic and as an expression of a model.
#pragma once

#include <array>
#include <functional>

#include "family.hpp"

namespace differential {

/// Each decision runs from 0 to `edge`.
using Spot = std::array<double, 2>;
inline constexpr double edge = 4;

/// A model whose two decisions have a unit and a datum of their own. They are two steps of one
/// series, two series, or two scalars.
class Sheet {
 public:
  /// With `open`, the limits of the decisions are constraints, and they have no bounds.
  explicit Sheet(Draw& draw, bool open = false, bool whole = false)
      : unit{whole ? 1 : draw.unit()},
        datum{unit * draw.one_of({0.0, 0.0, -2.0, 1000.0})},
        money{draw.unit() * (draw.coin() ? 1 : -1)} {
    const hr::VariableOptions options{.lower = open ? -hr::infinity : datum,
                                      .upper = open ? hr::infinity : datum + edge * unit,
                                      .integer = whole};
    const int layout = draw.whole(0, 2);
    const hr::Variable x = model.variable("x", layout == 2 ? hr::VariableOptions{0, 0} : options);
    columns[0] = layout == 2 ? model.scalar("a", options) : x[1];
    columns[1] = layout == 2   ? model.scalar("b", options)
                 : layout == 1 ? model.variable("y", options)[1]
                               : x[0];
    for (const hr::Scalar column : columns) {
      if (open) model.require(hr::between(datum, column, datum + edge * unit));
    }
  }

  [[nodiscard]] hr::DynamicSum decision(int j) const { return (columns[j] - datum) / unit; }

  void maximize(const hr::DynamicSum& gain) {
    money > 0 ? model.maximize(money * gain) : model.minimize(money * gain);
  }

  [[nodiscard]] Spot spot(const hr::Solution& solution) const {
    return {solution.value(decision(0)), solution.value(decision(1))};
  }

  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  double unit;
  double datum;
  double money;
  std::array<hr::Scalar, 2> columns{};
};

struct Formula {
  std::function<double(Spot)> value;
  hr::DynamicSum written;
};

inline Formula operator+(const Formula& a, const Formula& b) {
  return {[f = a.value, g = b.value](Spot x) { return f(x) + g(x); }, a.written + b.written};
}

inline Formula operator*(double factor, const Formula& a) {
  return {[factor, f = a.value](Spot x) { return factor * f(x); }, factor * a.written};
}

class FormulaDraw {
 public:
  FormulaDraw(Draw& draw, Sheet& sheet) : draw_{draw}, sheet_{sheet} {}

  /// Round numbers come up often, so that kinks, vertices and bounds meet.
  double number(double most) {
    return draw_.chance(0.4) ? draw_.whole(1, 2) * (draw_.coin() ? 1 : -1)
                             : draw_.real(-most, most);
  }

  Formula line() {
    const int only = draw_.whole(0, 2);
    const double a = only == 1 ? 0 : number(1);
    const double b = only == 0 ? 0 : number(1);
    const double c = draw_.chance(0.3) ? 0 : number(3);
    return {[=](Spot x) { return a * x[0] + b * x[1] + c; },
            a * sheet_.decision(0) + b * sheet_.decision(1) + c};
  }

  Formula any(int depth) {
    if (depth == 0) return line();
    const Formula a = any(draw_.whole(0, depth - 1));
    const int kind = draw_.whole(0, 10);
    if (kind == 0) return named(square(a));
    if (kind == 1) return absolute(a);
    if (kind == 2) return smooth<hr::Nonconvex>(a, [](double u) { return 2 * std::sin(u / 2); });
    if (kind == 3) return smooth<hr::Convex>(a, [](double u) { return std::sqrt(1 + u * u); });
    if (kind == 4) return table<hr::Nonconvex>(a, 0);
    if (kind == 5) return times_input(a, number(2));
    const Formula b = any(draw_.whole(0, depth - 1));
    if (kind == 6) return named(least(a, b));
    if (kind == 7)
      return {[f = a.value, g = b.value](Spot x) { return std::max(f(x), g(x)); },
              hr::maximum(a.written, b.written)};
    if (kind == 8) return surface(a, b);
    return named(product(a, b));
  }

  /// Concave by the rules of composition, and made of straight pieces.
  Formula concave_pieces(int depth) {
    const int kind = depth == 0 ? 0 : draw_.whole(1, 6);
    if (kind == 0) return line();
    if (kind == 1) return -1 * absolute(line());
    if (kind == 2) return table<hr::Concave>(line(), -1);
    const Formula a = concave_pieces(depth - 1);
    if (kind == 3) return times_input(a, draw_.real(0, 2));
    const double cap = draw_.chance(0.2) ? 1e9 : number(3);
    if (kind == 4) return least(a, {[cap](Spot) { return cap; }, cap});
    return kind == 5 ? named(least(a, concave_pieces(depth - 1))) : a + concave_pieces(depth - 1);
  }

  static Formula square(const Formula& a) {
    return {[f = a.value](Spot x) { return f(x) * f(x); }, hr::square(a.written)};
  }

  static Formula product(const Formula& a, const Formula& b) {
    return {[f = a.value, g = b.value](Spot x) { return f(x) * g(x); }, a.written * b.written};
  }

  /// The input gets its value only after the product is written.
  Formula times_input(const Formula& a, double factor) {
    const hr::Input input = sheet_.model.input("factor", {-7, -7});
    const hr::DynamicSum written =
        draw_.coin() ? hr::DynamicSum{input[1] * a.written} : a.written * input[0];
    const Formula made = named({[factor, f = a.value](Spot x) { return factor * f(x); }, written});
    sheet_.model.set_input(input, {factor, factor});
    return made;
  }

  template <class Tag>
  Formula smooth(const Formula& a, double (*f)(double)) {
    return {
        [f, g = a.value](Spot x) { return f(g(x)); },
        sheet_.model.slot("smooth", hr::SmoothCurve<Tag>{f}, [&](int) { return a.written; },
                          {.max_slope = std::same_as<Tag, hr::Nonconvex> ? 1 : hr::infinity})[1]};
  }

 private:
  static Formula absolute(const Formula& a) {
    return {[f = a.value](Spot x) { return std::abs(f(x)); }, hr::abs(a.written)};
  }

  static Formula least(const Formula& a, const Formula& b) {
    return {[f = a.value, g = b.value](Spot x) { return std::min(f(x), g(x)); },
            hr::minimum(a.written, b.written)};
  }

  Formula named(const Formula& a) {
    if (draw_.chance(0.7)) return a;
    return {a.value, sheet_.model.expression("named", [&](int) { return a.written; })[1]};
  }

  template <class Tag>
  Formula table(const Formula& a, int bend) {
    const Polygon f = draw_polygon(draw_, -5, 5, bend);
    const hr::Curve<Tag> curve{f.x, f.y, {hr::Beyond::extend}};
    return {[f, g = a.value](Spot x) { return f(g(x)); },
            sheet_.model.slot("table", curve, [&](int) { return a.written; })[1]};
  }

  Formula surface(const Formula& a, const Formula& b) {
    const auto f = [](double u, double v) {
      return std::sqrt(4 + u * u + v * v) + std::atan(v / 3) * u / 2;
    };
    const auto slot = sheet_.model.slot(
        "surface", hr::SmoothSurface<hr::Convex>{f}, [&](int) { return a.written; },
        [&](int) { return b.written; });
    const hr::Interval reach =
        sheet_.model.range(sheet_.model.expression("reach", [&](int) { return a.written; }));
    sheet_.model.set_options(slot, {.max_z_slope = 1 + std::max(-reach.lower, reach.upper) / 2});
    return {[f, g = a.value, h = b.value](Spot x) { return f(g(x), h(x)); }, slot[1]};
  }

  Draw& draw_;
  Sheet& sheet_;
};

}  // namespace differential
