// Reads a curve, finds the fewest points that meet a tolerance, and compares the methods on it.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io.hpp>
#include <headrace/linearize.hpp>
#include <headrace/testing/accuracy.hpp>

#include "../common/program.hpp"

namespace {

using Curve = hr::Curve<hr::Nonconvex>;

struct Arguments {
  std::string file = HEADRACE_EXAMPLE_DIR "/pool.csv";
  std::string x = "1";
  std::string y = "2";
  double tolerance = std::nan("");
};

/// A column by its name, or else by its position from 1. It keeps the file's own unit.
hr::io::Column column_of(const hr::io::Sheet& sheet, const std::string& wanted) {
  int position = 0;
  const char* last = wanted.data() + wanted.size();
  const bool number = std::from_chars(wanted.data(), last, position).ptr == last && !wanted.empty();
  if (!number || sheet.has(wanted)) return sheet.columns()[sheet.find(wanted)];
  return sheet.column_at(position);
}

std::string with_unit(double value, const hr::io::Column& column) {
  return fmt::format("{:.12g}{}{}", value, column.unit.empty() ? "" : " ", column.unit);
}

void compare_methods(const Curve& curve, double tolerance) {
  fmt::print("\n{:<16}{:>7}{:>12}{:>12}{:>12}{:>14}\n", "method", "points", "too low", "too high",
             "rms", "worst at");
  const auto row = [](std::string_view name, std::size_t points,
                      const hr::testing::Accuracy& found) {
    const auto size = [&](double error) { return error > found.rounding ? error : 0; };
    fmt::print("{:<16}{:>7}{:>12.4g}{:>12.4g}{:>12.4g}{:>14.8g}\n", name, points,
               size(-found.lowest.error), size(found.highest.error), size(found.rms),
               found.worst().x);
  };
  const auto curve_row = [&](std::string_view name, const Curve& coarse) {
    row(name, coarse.x().size(), hr::testing::accuracy(curve, coarse));
  };

  const hr::Interval span = curve.span();
  row("tangent", 1, hr::testing::accuracy(curve, hr::tangent(curve, span.middle())));
  row("line", 2, hr::testing::accuracy(curve, hr::secant(curve, span)));
  const Curve fewest = hr::fewest_points(curve, tolerance);
  std::vector<double> even(fewest.x().size());
  for (std::size_t i = 0; i < even.size(); ++i) {
    even[i] = std::lerp(span.lower, span.upper,
                        static_cast<double>(i) / static_cast<double>(even.size() - 1));
  }
  curve_row("equal pieces", hr::piecewise(curve, even));
  curve_row("fewest on", fewest);
  curve_row("fewest under", hr::fewest_points(curve, tolerance, {hr::Placement::under}));
  curve_row("fewest over", hr::fewest_points(curve, tolerance, {hr::Placement::over}));
  curve_row("fewest around", hr::fewest_points(curve, tolerance, {hr::Placement::around}));
}

int report(const Arguments& arguments, const hr::io::ReadOptions& options) {
  const hr::io::Sheet sheet = hr::io::read_csv(arguments.file, options);
  const hr::io::Column x = column_of(sheet, arguments.x);
  const hr::io::Column y = column_of(sheet, arguments.y);
  const Curve curve = sheet.curve<hr::Nonconvex>(x, y);
  const auto [low, high] = std::minmax_element(curve.y().begin(), curve.y().end());
  const double usual = *high > *low ? (*high - *low) / 1000 : 1;
  const double tolerance = std::isnan(arguments.tolerance) ? usual : arguments.tolerance;
  const Curve coarse = hr::fewest_points(curve, tolerance);

  fmt::print("rows: {}\nshape: {}\n", curve.x().size(), to_string(curve.shape()));
  fmt::print("x_min: {}\nx_max: {}\n", with_unit(curve.span().lower, x),
             with_unit(curve.span().upper, x));
  fmt::print("y_min: {}\ny_max: {}\n", with_unit(*low, y), with_unit(*high, y));
  fmt::print("tolerance: {}\nbreakpoints: {}\n", with_unit(tolerance, y), coarse.x().size());
  fmt::print("max_error: {}\n", with_unit(hr::testing::accuracy(curve, coarse).max_error(), y));
  compare_methods(curve, tolerance);
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  example::Program program{"curve_accuracy",
                           "Finds the fewest points for a curve, and compares the methods on it."};
  program.option("FILE", arguments.file, "A table. By default, a synthetic pool curve");
  program.option("--x", arguments.x,
                 "The argument's column: its name, or its position from 1. By default 1");
  program.option("--y", arguments.y, "The value's column. By default 2");
  program.option("--tolerance", arguments.tolerance,
                 "In the unit of y. By default 0.1% of its range");
  program.offer_reading();
  return program.run(argc, argv, [&] { return report(arguments, program.reading()); });
}
