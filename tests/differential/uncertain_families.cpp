// Plans under uncertainty: a tree against dynamic programming, and chances against closed forms.
#include <numeric>

#include <headrace/robust.hpp>
#include <headrace/sddp.hpp>

#include "family.hpp"

namespace differential {
namespace {

/// Demand is met by water, then by a little cheap power, and then at a high price.
struct Season {
  std::vector<int> inflows{};
  int demand = 0;
  int cheap = 0;
  double price = 0;
  double penalty = 0;

  [[nodiscard]] double cost(int released) const {
    const int lacking = std::max(0, demand - released);
    return price * std::min(lacking, cheap) + penalty * std::max(0, lacking - cheap);
  }
};

/// With whole numbers as data, whole storages are optimal.
double expected_cost(const std::vector<Season>& seasons, int full, int initial) {
  std::vector<double> future(full + 1);
  for (auto season = seasons.rbegin(); season != seasons.rend(); ++season) {
    std::vector<double> now(full + 1);
    for (int storage = 0; storage <= full; ++storage) {
      for (const int inflow : season->inflows) {
        double best = hr::infinity;
        for (int left = 0; left <= std::min(full, storage + inflow); ++left)
          best = std::min(best, season->cost(storage + inflow - left) + future[left]);
        now[storage] += best / static_cast<double>(season->inflows.size());
      }
    }
    future = now;
  }
  return future[initial];
}

struct Normals {
  int count;
  [[nodiscard]] int dimensions() const { return count; }
  std::vector<double> operator()(std::span<const double> xi) const {
    return {xi.begin(), xi.end()};
  }
};

/// x + slope u + steep max(0, u - onset) <= limit, where u is the normal along one direction.
struct Hinge {
  std::vector<double> direction{};
  double slope = 0;
  double steep = 0;
  double onset = 0;
  double alpha = 0;
  double unit = 1;
  double side = 1;

  static constexpr double limit = 20;
  using State = std::pair<double, double>;
  [[nodiscard]] double load(double u) const { return slope * u + steep * std::max(0.0, u - onset); }
  [[nodiscard]] hr::robust::Layout layout() const {
    return {{{0, 18 * unit}},
            {{"g",
              side > 0 ? hr::Interval{.upper = limit * unit} : hr::Interval{.lower = -limit * unit},
              alpha}}};
  }
  [[nodiscard]] State simulate(std::span<const double> x, std::span<const double> p) const {
    return {x[0], std::inner_product(p.begin(), p.end(), direction.begin(), 0.0)};
  }
  [[nodiscard]] double objective(State state) const { return state.first; }
  [[nodiscard]] double constraint(State state, int /*index*/) const {
    return side * (state.first + unit * load(state.second));
  }
};

}  // namespace

void trees(Draw& draw) {
  const double water = draw.chance(0.5) ? 1 : draw.one_of({1e-3, 1e3, 1e6});
  const double money = draw.one_of({1e-3, 1.0, 1.0, 10.0});
  const double penalty = draw.one_of({1e2, 1e4, 1e6, 1e8});
  const int full = draw.whole(5, 20);
  const int initial = draw.whole(0, full);
  std::vector<Season> seasons(draw.whole(2, 4));
  hr::inflow::OpeningTree tree;
  for (Season& season : seasons) {
    season = {std::vector<int>(draw.whole(1, 3)), draw.whole(2, 10), draw.whole(0, 10),
              draw.real(1, 5), penalty};
    hr::inflow::StageOpenings& stage = tree.stages.emplace_back();
    for (int& inflow : season.inflows)
      stage.openings.push_back({water * (inflow = draw.whole(0, 8))});
  }
  const double sign = draw.one_of({-1.0, 1.0});
  hr::sddp::Planner planner{
      tree,
      [&](hr::sddp::Stage& stage) {
        const Season& season = seasons[stage.index()];
        hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
        const auto storage = model.variable(
            "storage", {.lower = 0, .upper = full * water, .initial = initial * water});
        const auto released = model.variable("released", {.lower = 0});
        const auto cheap = model.variable("cheap", {.lower = 0, .upper = season.cheap * water});
        const auto dear = model.variable("dear", {.lower = 0});
        stage.state(storage);
        model.require(storage[0] == storage[-1] + stage.random(0)[0] - released[0]);
        model.require(released[0] + cheap[0] + dear[0] >= season.demand * water);
        const auto cost =
            sign * money / water * (season.price * cheap[0] + season.penalty * dear[0]);
        sign > 0 ? model.minimize(cost) : model.maximize(cost);
      },
      hr::Clp{},
      {.passes = 4, .executor = hr::Threads{1}}};

  const hr::sddp::TrainingResult trained =
      planner.train({.stall_tolerance = 1e-12, .stall_iterations = 12});
  const double right = expected_cost(seasons, full, initial);
  const double bound = sign * trained.bound / money;
  const double cost = sign * planner.simulate().mean / money;
  const double slack = 1e-4 + 1e-6 * right;
  expect(!trained.certified || bound <= right + slack,
         "the certified bound {:.10g} is above the optimum {:.10g}", bound, right);
  if (!trained.warnings.empty()) throw Unsettled{trained.warnings[0]};
  expect_near("the policy's cost", cost, bound, 2e-4 * right + 1e-4);
}

void tails(Draw& draw) {
  const auto [alpha, beta] = draw.one_of({std::pair{0.05, 1.6448536269514722},
                                          {0.01, 2.3263478740408408},
                                          {0.001, 3.090232306167813}});
  Hinge hinge{std::vector<double>(draw.whole(1, 4)),
              draw.one_of({0.0, 0.0, 0.01, 0.5}),
              draw.real(3, 8),
              draw.real(0.5, 0.85) * beta,
              alpha,
              draw.unit(),
              draw.one_of({-1.0, 1.0})};
  double length = 0;
  for (double& part : hinge.direction)
    length = std::hypot(length, part = draw.real(0.1, 1) * draw.one_of({-1, 1}));
  for (double& part : hinge.direction) part /= length;
  hr::robust::Options options{.executor = hr::Threads{1}};
  if (draw.chance(0.3)) options.grid = hr::robust::SparseGrid{2};
  const hr::robust::Result result =
      hr::robust::Problem{hinge, Normals{static_cast<int>(hinge.direction.size())}, options}.solve(
          hr::Clp{});
  if (result.status != hr::Status::optimal) throw Unsettled{std::string{to_string(result.status)}};
  expect_near("the control", result.controls[0] / hinge.unit,
              std::min(18.0, Hinge::limit - hinge.load(beta)), 3e-3 * hinge.load(beta));
}

}  // namespace differential
