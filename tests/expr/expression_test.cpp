#include <headrace/solvers/clp.hpp>

#include "support/models.hpp"

namespace {

constexpr hr::Variable a_variable;
constexpr hr::Slot<hr::Concave> a_cap;
constexpr hr::Slot<hr::Convex> a_cup;

template <class Tag, class E>
constexpr bool carries(const E& /*expression*/) {
  return std::same_as<hr::CurvatureOf<E>, Tag>;
}

static_assert(carries<hr::Linear>(2 * a_variable[0] - a_variable[1] / 3 + 1));
static_assert(carries<hr::Concave>(a_cap[0] + a_cap[1] - a_cup[0] + 4 * a_variable[0]));
static_assert(carries<hr::Convex>(1 - a_cap[0]));
static_assert(carries<hr::Nonconvex>(a_cap[0] + a_cup[0]));
static_assert(carries<hr::Undecided>(2.0 * a_cap[0]));
static_assert(carries<hr::Concave>(hr::sum(hr::Steps{0, 3}, [](int t) { return a_cap[t]; })));
static_assert(std::is_trivially_copyable_v<decltype(2 * a_cap[0] - a_variable[1] <= 3)>);

}  // namespace

TEST_CASE("an expression has the value that its arithmetic says") {
  hr::Model model = hourly(2);
  const auto x = model.input("x", {3, 5}, {.initial = 7});
  const auto kept = [&] { return -(2 * x[0] - x[1] / 5) + 1.5F + (+x[1]) * 2U; }();
  const std::vector weights{10.0, 100.0};
  const hr::Solution solution = model.solve(hr::Clp{});
  CHECK(solution.value(kept) == near(6.5));
  CHECK(solution.value(average(x, 0)) == near(5));
  CHECK(solution.value(x[std::size_t{0} - 1]) == 7);
  CHECK(solution.value(hr::sum(weights, [&](double w) { return w * x[0]; })) == near(330));
  CHECK(solution.value(hr::sum(std::vector{0, 1}, [&](int t) { return x[t]; })) == near(8));
  CHECK(solution.value(hr::sum(model.steps(), [](int t) { return t; })) == 1);

  hr::DynamicSum total;
  for (const int t : model.steps()) total += 2 * x[t];
  total -= 1;
  total += total;
  CHECK(solution.value(total) == near(30));
}
