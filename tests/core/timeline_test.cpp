#include <ranges>

#include <headrace/core.hpp>

#include "support/check.hpp"

using namespace std::chrono_literals;

static_assert(std::ranges::forward_range<hr::Steps>);

TEST_CASE("a timeline keeps the length of each step") {
  const hr::Timeline timeline{1h, 30min, 24h};
  CHECK(timeline.size() == 3);
  CHECK(timeline.seconds(1) == 1800);
  CHECK(timeline.hours(2) == 24);
  CHECK(hr::Timeline{std::vector{2h, 3h}}.hours(1) == 3);
  CHECK(hr::Timeline{std::size_t{4}, 15min}.hours(3) == 0.25);
  CHECK(std::vector<int>(timeline.steps(1).begin(), timeline.steps(1).end()) == std::vector{1, 2});
  CHECK(timeline.steps(7).size() == 0);
}

TEST_CASE("a timeline refuses no steps, and steps of no length") {
  CHECK_ERROR((hr::Timeline{0, 1h}), "0 steps");
  CHECK_ERROR((hr::Timeline{-1, 1h}), "-1 steps");
  CHECK_ERROR((hr::Timeline{1h, 0h}), "step 1");
  CHECK_ERROR((hr::Timeline{2, hr::Timeline::Duration{NAN}}), "step 0");
  CHECK_ERROR((hr::Timeline{2, 1h}.hours(2)), "step 2");
}

TEST_CASE("units have their legal sizes") {
  CHECK(hr::units::acre_foot == near(1233.48183754752, 1e-14));
  CHECK(hr::units::cfs == near(0.028316846592, 1e-14));
}
