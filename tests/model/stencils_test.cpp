#include "support/models.hpp"
#include "support/random.hpp"

namespace {

/// Constraints that repeat over the steps, between others that become bounds or vanish. A label of
/// its own for each keeps them from sharing anything.
hr::lp::Problem repeating_rows(std::uint64_t seed, bool shared) {
  Dice dice{seed};
  hr::Model model = hourly(6);
  const hr::Variable x = model.variable("x", {.lower = 0, .upper = 9, .initial = 2});
  const hr::Variable y = model.variable("y", {.lower = 0, .upper = 9, .initial = 3});
  const hr::Variable fixed = model.variable("fixed", {.initial = 1});
  model.set_input(fixed[3], 4);
  const std::vector<hr::AnySeries> all{
      x, y, fixed, model.input("input", {1, 2, 3, 5, 8, 13}, {.initial = 1}),
      model.slot("slot", hr::Curve<hr::Concave>{{0, 3, 9}, {0, 4, 6}}, x)};
  const hr::Scalar level = model.scalar("level");
  const std::uint64_t shapes = dice.whole(0, 1000);
  const bool backwards = dice.coin();
  for (const int step : model.steps()) {
    const int t = backwards ? 5 - step : step;
    Dice shape{shapes};
    for (int c = 0; c < 8; ++c) {
      hr::DynamicSum sum;
      for (int k = shape.whole(1, 3); k > 0; --k) {
        const hr::AnySeries series = all[shape.whole(0, 4)];
        const int lag = shape.whole(0, 1);
        sum += (shape.coin() ? 1.0 : -1.0) * series[t - lag];
      }
      if (shape.whole(0, 7) == 0) sum += level;
      model.require(sum <= dice.real(1, 4), shared ? "" : fmt::format("{}.{}", t, c));
    }
  }
  return model.linearize().problem();
}

}  // namespace

TEST_CASE("a constraint that repeats an earlier one gets the row that it would get alone") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const hr::lp::Problem copied = repeating_rows(seed, true);
    const hr::lp::Problem alone = repeating_rows(seed, false);
    CHECK(copied.row_start == alone.row_start);
    CHECK(copied.entry_column == alone.entry_column);
    CHECK(copied.entry_value == alone.entry_value);
    CHECK(copied.row_upper == alone.row_upper);
    CHECK(copied.column_upper == alone.column_upper);
  }
}
