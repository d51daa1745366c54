// Small trees with every feature of SDDP, against the whole tree as one LP that plain loops write.
#include <map>
#include <optional>

#include <headrace/hydro.hpp>
#include <headrace/sddp.hpp>

#include "family.hpp"

namespace differential {
namespace {

/// Two lakes with a reach between them. Steps are hours, and a unit of flow is one of volume.
struct TwoLakes {
  struct Weather {
    std::vector<std::vector<double>> openings{};  ///< inflow and price
    std::vector<double> chances{};
    double bonus = 0;  ///< on the price
  };
  struct Period {
    int steps = 1;
    double psi = 0;
    double discount = 1;
    hr::sddp::Risk risk{};
    double least_flow = 0;
    double least_left = 0;
    std::vector<Weather> weathers{};
  };
  std::vector<Period> periods{};
  std::vector<std::vector<std::vector<double>>> transitions{};
  std::optional<int> cycle{};
  double full = 0;
  double lag = 0;
  double ramp = hr::infinity;
  double most_spill = hr::infinity;
  int memory = 0;         ///< a concave table rewards the turbine flow of so many steps before
  bool contract = false;  ///< stage 0 buys a state with no bound, which later stages sell a part of
  bool lags = false;

  static constexpr double turbine = 6;
  static constexpr double first_flow = 2;  ///< at every step before the plan
  static constexpr double past_inflow = 3;
  static constexpr double salvage = 0.05;
};

std::vector<double> draw_chances(Draw& draw, int count, bool zeros) {
  std::vector<double> chances(count);
  double sum = 0;
  for (int k = 0; k < count; ++k)
    sum += chances[k] = k > 0 && draw.chance(0.2) ? zeros ? 0 : 1e-3 : draw.real(0.2, 1);
  for (double& chance : chances) chance /= sum;
  return chances;
}

TwoLakes draw_lakes(Draw& draw) {
  const bool cycles = draw.chance(0.12);
  const bool hard = !cycles && draw.chance(0.6);
  const bool risky = draw.chance(0.4);
  const bool prices = draw.chance(0.6);
  const int most_states = draw.one_of({1, 1, 2, 3});
  TwoLakes v{.periods = std::vector<TwoLakes::Period>(
                 cycles ? draw.whole(1, 2) : draw.whole(2, most_states > 1 ? 3 : 4)),
             .full = draw.real(6, 20),
             .lag = draw.one_of({0.0, 0.5, 1.0, 2.25, 4.0}),
             .ramp = draw.chance(0.4) ? draw.real(2, 4) : hr::infinity,
             .most_spill = hard && draw.chance(0.3) ? draw.real(0, 3) : hr::infinity,
             .memory = draw.one_of({0, 0, 1, 3}),
             .contract = !cycles && draw.chance(0.3),
             .lags = draw.chance(0.3)};
  const int stages = static_cast<int>(v.periods.size());
  if (cycles) v.cycle = draw.whole(0, stages - 1);
  int before = 1;
  const auto link = [&](int states) {
    auto& matrix = v.transitions.emplace_back();
    while (std::ssize(matrix) < before) matrix.push_back(draw_chances(draw, states, true));
    before = states;
  };
  for (int t = 0; t < stages; ++t) {
    const bool branches = !cycles || t == *v.cycle;  // a cycle is unrolled, so it must stay narrow
    const int states = branches ? draw.whole(1, std::min(most_states, cycles ? 2 : 3)) : 1;
    TwoLakes::Period& period = v.periods[t] = {
        draw.whole(1, 3),
        v.lags ? draw.real(0, 0.6) : 0,
        cycles && t + 1 == stages ? 0.04 : draw.one_of({1.0, 0.9, 0.7}),
        risky && draw.chance(0.7) ? hr::sddp::Risk{draw.real(0, 1), draw.real(0.1, 1)}
                                  : hr::sddp::Risk{},
        hard && draw.chance(0.5) ? draw.real(0, 3) : 0,
        hard && draw.chance(0.4) ? draw.real(0, 0.7) * v.full : 0,
        std::vector<TwoLakes::Weather>(states)};
    for (TwoLakes::Weather& weather : period.weathers) {
      const int count = !branches || (cycles && states > 1) ? 1 : draw.whole(1, cycles ? 2 : 3);
      const double price = draw.real(1, 5);
      for (int k = 0; k < count; ++k)
        weather.openings.push_back({draw.real(0, 6), prices ? draw.real(-1, 6) : price});
      weather.chances = draw_chances(draw, count, false);
      weather.bonus = draw.real(0, 2);
    }
    link(states);
  }
  if (cycles) link(static_cast<int>(v.periods[*v.cycle].weathers.size()));
  return v;
}

/// It minimizes the cost, which is the negative of the profit.
class WholeTree {
 public:
  explicit WholeTree(const TwoLakes& lakes) : v_{lakes} {
    constexpr int rounds = 5;
    const int stages = static_cast<int>(v_.periods.size());
    depth_ = v_.cycle ? *v_.cycle + rounds * (stages - *v_.cycle) : stages;
    const int first = fixed(TwoLakes::first_flow);
    const Past past{
        fixed(v_.full / 2),      fixed(1), fixed(0), TwoLakes::past_inflow, std::vector(6, first),
        std::vector(6, fixed(0))};
    lp_.cost[after(0, 0, 0, past)] = 1;
  }

  /// None, if there is no solution.
  [[nodiscard]] std::optional<double> profit() const {
    const hr::lp::Result result = hr::lp::solve(hr::Clp{}, lp_);
    return result.feasible ? std::optional{-result.objective} : std::nullopt;
  }

 private:
  struct Past {
    int upper, lower, contract;
    double inflow;
    std::vector<int> flows, spills;
  };

  int fixed(double value) { return lp_.add_column({value, value}); }

  /// The column of the cost from `depth` on, with CVaR as Rockafellar and Uryasev write it.
  int after(int depth, int link, int from, const Past& past) {
    if (depth == depth_) return fixed(0);
    const int stage = link == std::ssize(v_.periods) ? *v_.cycle : link;
    const TwoLakes::Period& period = v_.periods[stage];
    const int total = lp_.add_column({});
    const int level = lp_.add_column({});
    std::vector<hr::lp::Entry> row{{total, -1}, {level, period.risk.lambda}};
    for (int state = 0; state < std::ssize(period.weathers); ++state) {
      const TwoLakes::Weather& weather = period.weathers[state];
      for (std::size_t k = 0; k < weather.chances.size(); ++k) {
        const double chance = v_.transitions[link][from][state] * weather.chances[k];
        if (chance == 0) continue;
        const int cost = node(depth, stage, state, weather.openings[k], past);
        const int excess = lp_.add_column({0, hr::infinity});
        lp_.add_row({.lower = 0}, {{excess, 1}, {cost, -1}, {level, 1}});
        row.push_back({cost, (1 - period.risk.lambda) * chance});
        row.push_back({excess, period.risk.lambda * chance / period.risk.alpha});
      }
    }
    add(row, {0, 0});
    return total;
  }

  int node(int depth, int stage, int state, const std::vector<double>& opening, Past now) {
    const TwoLakes::Period& period = v_.periods[stage];
    const double price = opening[1] + period.weathers[state].bonus;
    now.inflow = opening[0] + period.psi * now.inflow;
    const int cost = lp_.add_column({});
    std::vector<hr::lp::Entry> sum{{cost, 1}};  // with the profits, it is zero
    for (int t = 0; t < period.steps; ++t) {
      const int flow = lp_.add_column({period.least_flow, TwoLakes::turbine});
      const int spill = lp_.add_column({0, v_.most_spill});
      const int sold = lp_.add_column({0, 4});
      const int upper = lp_.add_column({t + 1 == period.steps ? period.least_left : 0, v_.full});
      const int lower = lp_.add_column({0, 3});
      if (std::isfinite(v_.ramp))
        lp_.add_row({-v_.ramp, v_.ramp}, {{flow, 1}, {now.flows.back(), -1}});
      now.flows.push_back(flow);
      now.spills.push_back(spill);
      lp_.add_row({now.inflow, now.inflow}, {{upper, 1}, {now.upper, -1}, {flow, 1}, {spill, 1}});
      std::vector<hr::lp::Entry> balance{{lower, 1}, {now.lower, -1}, {sold, 1}};
      const int whole = static_cast<int>(v_.lag);
      for (const auto& [back, share] :
           {std::pair{whole, 1 + whole - v_.lag}, {whole + 1, v_.lag - whole}}) {
        balance.push_back({*(now.flows.end() - 1 - back), -share});
        balance.push_back({*(now.spills.end() - 1 - back), -share});
      }
      add(balance, {.upper = 0});
      now.upper = upper;
      now.lower = lower;
      sum.insert(sum.end(), {{flow, price}, {sold, 0.5 * price + 1}, {spill, -0.1}});
      if (v_.memory == 0) continue;
      const int reward = lp_.add_column({});
      const int earlier = *(now.flows.end() - 1 - v_.memory);
      lp_.add_row({.upper = 0}, {{reward, 1}, {earlier, -2}});
      lp_.add_row({.upper = 6}, {{reward, 1}, {earlier, 1}});
      sum.push_back({reward, 1});
    }
    if (v_.contract && stage == 0)
      sum.push_back({now.contract = lp_.add_column({0, hr::infinity}), -1});
    if (v_.contract && stage > 0) {
      const int used = lp_.add_column({0, 40 * opening[0]});
      lp_.add_row({.upper = 0}, {{used, 1}, {now.contract, -1}});
      sum.insert(sum.end(), {{used, 1.5}, {now.contract, TwoLakes::salvage}});
    }
    sum.push_back({after(depth + 1, stage + 1, state, now), -period.discount});
    add(sum, {0, 0});
    return cost;
  }

  void add(const std::vector<hr::lp::Entry>& row, hr::Interval bounds) {
    std::map<int, double> net;
    for (const hr::lp::Entry entry : row) net[entry.column] += entry.value;
    for (const auto& [column, value] : net) {
      if (value != 0) lp_.add_entry(column, value);
    }
    lp_.close_row(bounds);
  }

  const TwoLakes& v_;
  int depth_ = 0;
  hr::lp::Problem lp_;
};

/// `w` is the unit of water, and `money` is negative if the stages minimize.
void write_period(hr::sddp::Stage& stage, const TwoLakes& v, double w, double money,
                  bool declares) {
  const TwoLakes::Period& period = v.periods[stage.index()];
  hr::Model& model = stage.start(hr::Timeline{period.steps, std::chrono::hours{1}});
  const hr::AnySeries inflow = stage.random(0);
  const hr::AnySeries price = stage.price(1);
  const auto upper =
      model.variable("upper", {.lower = 0, .upper = v.full * w, .initial = v.full / 2 * w});
  const auto lower = model.variable("lower", {.lower = 0, .upper = 3 * w, .initial = w});
  const auto flow = model.variable("flow", {.lower = 0, .upper = TwoLakes::turbine * w});
  const auto spill = model.variable("spill", {.lower = 0, .upper = v.most_spill * w});
  const auto sold = model.variable("sold", {.lower = 0, .upper = 4 * w});
  model.set_history(flow, std::vector(3, TwoLakes::first_flow * w));
  stage.state(upper);
  if (declares) stage.state(lower);  // or else it is a look-back like any other
  hr::hydro::River river{model};
  const hr::hydro::Reach reach{
      river,
      {.name = "reach",
       .routing = hr::hydro::Lag{std::chrono::duration<double>{3600 * v.lag}},
       .earlier_inflow = {TwoLakes::first_flow * w}}};
  model.connect(reach.inflow, [&](int t) { return flow[t] + spill[t]; });
  const auto reward =
      model.slot("reward", hr::Curve<hr::Concave>{{0, 2 * w, 6 * w}, {0, 4 * w, 0}}, flow);
  const double bonus = period.weathers[stage.markov_state()].bonus;
  hr::DynamicSum profit;
  for (const int t : model.steps()) {
    model.require(upper[t] == upper[t - 1] + inflow[t] - flow[t] - spill[t]);
    model.require(lower[t] <= lower[t - 1] + reach.outflow[t] - sold[t]);
    model.require(flow[t] >= period.least_flow * w);
    if (std::isfinite(v.ramp))
      model.require(hr::between(-v.ramp * w, flow[t] - flow[t - 1], v.ramp * w));
    profit += (price[t] + bonus) * (flow[t] + 0.5 * sold[t]) + sold[t] - 0.1 * spill[t];
    if (v.memory > 0) profit += reward[t - v.memory];
  }
  model.require(upper[period.steps - 1] >= period.least_left * w);
  if (v.contract) {
    const auto contract = model.variable("contract", {.lower = 0, .initial = 0});
    stage.state(contract);
    const auto held = contract[period.steps - 1];
    if (stage.index() == 0) {
      profit -= held;
    } else {
      const auto used = model.scalar("used", {.lower = 0});
      model.require(held == contract[-1]);
      model.require(used <= held);
      model.require(used <= 40 * stage.random(2)[0]);
      profit += 1.5 * used + TwoLakes::salvage * held;
    }
  }
  money > 0 ? model.maximize(money / w * profit) : model.minimize(money / w * profit);
}

}  // namespace

void seasons(Draw& draw) {
  const TwoLakes v = draw_lakes(draw);
  const double w = draw.one_of({1.0, 1.0, 1e-3, 1e3, 1e6});
  const double money = draw.one_of({1.0, 1e-3, 1e4}) * draw.one_of({-1, 1});
  const bool declares = draw.chance(0.7);
  hr::inflow::OpeningTree tree{.past = {{TwoLakes::past_inflow * w}}};
  hr::sddp::Options options{.passes = draw.whole(1, 4),
                            .seed = static_cast<std::uint64_t>(draw.whole(0, 99)),
                            .executor = hr::Threads{1},
                            .markov = {v.transitions},
                            .cycle = v.cycle};
  bool neutral = true;
  for (const TwoLakes::Period& period : v.periods) {
    auto& states = options.markov.openings.emplace_back();
    for (const TwoLakes::Weather& weather : period.weathers) {
      hr::inflow::StageOpenings& own =
          states.emplace_back(hr::inflow::StageOpenings{{}, weather.chances});
      for (const auto& opening : weather.openings)
        own.openings.push_back({opening[0] * w, opening[1], opening[0] * w});
    }
    tree.stages.push_back(states[0]);
    if (v.lags) tree.stages.back().psi = {{period.psi}, {}, {}};
    options.discounts.push_back(period.discount);
    options.risks.push_back(period.risk);
    neutral = neutral && period.risk.lambda == 0;
  }
  const int solver = draw.whole(0, 1000);
  const auto sessions = [solver] { return Draw{static_cast<std::uint64_t>(solver)}.session(); };
  hr::sddp::Planner planner{
      tree, [&](hr::sddp::Stage& stage) { write_period(stage, v, w, money, declares); }, sessions,
      options};

  const std::optional<double> right = WholeTree{v}.profit();
  hr::sddp::TrainingResult trained;
  try {
    trained = planner.train({.stall_iterations = v.cycle ? 10 : draw.whole(1, 4)});
  } catch (const hr::InfeasibleError& error) {
    return expect(!right, "{:.9g} can be had, and it says: {}", right.value_or(0), error.what());
  }
  if (trained.stop != hr::sddp::Stop::stalled)
    throw Unsettled{std::string{to_string(trained.stop)}};
  expect(right.has_value(), "it stalls at {:.9g}, and there is no solution", trained.bound / money);
  // The far end of an unrolled cycle weighs less than the tolerance of the solver.
  const double slack = (v.cycle ? 1e-4 : 1e-5) * (std::abs(*right) + 10);
  expect_near("the bound", trained.bound / money, *right, slack);
  if (!trained.certified || !trained.warnings.empty()) throw Unsettled{trained.warnings[0]};
  const hr::sddp::PolicySimulation run = planner.simulate({.replay = true});
  expect(run.broken_limits.empty(), "the policy breaks {}",
         run.broken_limits.empty() ? "" : run.broken_limits[0].limit.text);
  if (neutral && run.margin == 0)
    expect_near("the policy's profit", run.true_mean / money, *right, slack);
}

}  // namespace differential
