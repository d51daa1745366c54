#include <headrace/lp.hpp>
#include <headrace/lp/detail/parts/large_lps.hpp>

#include "support/check.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

/// Reservoirs in a row with travel times, ramps and elastic capacities, each in a unit of its own.
/// By the seed, it also has links across all steps: a budget, a peak, or an end that is its start.
struct StagedLp {
  hr::lp::Problem problem{.sense = hr::lp::Sense::maximize};
  std::vector<hr::lp::detail::Place> places;

  /// Each `version` of one seed has the same shape, and slightly other numbers.
  StagedLp(int seed, int steps, int version) {
    Dice dice(seed);
    Dice drift(1000 * seed + version);
    const auto near_one = [&] { return drift.real(0.98, 1.02); };
    const int links = seed % 4;
    const double money = std::pow(10, dice.whole(-3, 4));
    const auto column = [&](int series, int step, hr::Interval bounds, double cost) {
      places.push_back({static_cast<std::uint32_t>(series), step});
      return problem.add_column(bounds, money * cost);
    };
    const int peak = column(99, -1, {0, hr::infinity}, -0.02 * steps);
    std::vector<int> above;
    double unit_above = 1;
    for (int r = 0; r < 2; ++r) {
      const double unit = std::pow(10, dice.whole(-3, 4));
      const double size = dice.coin() ? 20 : 500;
      const int lag = dice.whole(0, 3);
      std::vector<int> storage;
      std::vector<int> flow;
      for (int t = 0; t < steps; ++t) {
        const double price =
            (1.2 + std::sin(t / 4.0) + 0.3 * std::sin(t / 90.0) + dice.real(-0.5, 0.5)) *
            near_one();
        storage.push_back(column(3 * r, t, {t + 1 == steps ? unit * size / 2 : 0, unit * size},
                                 1e-3 / size / unit));
        flow.push_back(column(3 * r + 1, t, {0, unit * 5 * near_one()}, price / unit));
        const int spill = column(3 * r + 2, t, {0, hr::infinity}, -1e-3 / unit);
        const int slack = column(0, -1, {0, hr::infinity}, -dice.real(1.5, 50));
        const bool cyclic = t == 0 && links == 3;
        const double inflow = unit * (dice.real(0.5, 2.5) + (t / 40 % 7 == 3 ? 3 : 0) +
                                      (t == 0 && !cyclic ? size / 2 : 0));
        if (t > 0) problem.add_entry(storage[t - 1], -1);
        if (cyclic) problem.add_entry(storage[0] + 4 * (steps - 1), -1);
        if (r > 0 && t >= lag) problem.add_entry(above[t - lag], -unit / unit_above);
        problem.add_row({inflow, inflow}, {{storage[t], 1}, {flow[t], 1}, {spill, 1}});
        problem.add_row(
            {.upper = 4.5},
            {{flow[t], near_one() / unit}, {storage[t], near_one() / size / unit}, {slack, -1}});
        problem.add_row({.upper = -0.2 * unit}, {{flow[t], -1}, {spill, -1}});
        if (t > 0) problem.add_row({-3 * unit, 3 * unit}, {{flow[t], 1}, {flow[t - 1], -1}});
        if (links == 2 && t % 24 == 0)
          problem.add_row({.upper = 2}, {{flow[t], 1 / unit}, {peak, -1}});
      }
      for (int t = 0; links == 1 && t < steps; ++t) problem.add_entry(flow[t], 1 / unit);
      if (links == 1) problem.close_row({.upper = 1.4 * steps});
      above = flow;
      unit_above = unit;
    }
  }
};

/// A solver that notes the most columns that it was handed.
template <class Solver>
struct Watched {
  static constexpr bool gives_duals = true;
  int* most;
  hr::Limits limits{};
  hr::lp::Result operator()(const hr::lp::ProblemView& view,
                            const hr::lp::Basis& basis = {}) const {
    *most = std::max(*most, view.columns());
    return Solver{limits}(view, basis);
  }
};

/// What the duals of a maximum bound it by. It is infinite if one has the wrong sign.
double bound_by_duals(const hr::lp::Problem& problem, const std::vector<double>& duals) {
  std::vector<double> rates = problem.cost;
  std::vector<double> sizes(rates.size());
  double bound = 0;
  for (int i = 0; i < problem.rows(); ++i) {
    double weight = 0;
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k) {
      const int j = problem.entry_column[k];
      rates[j] -= duals[i] * problem.entry_value[k];
      sizes[j] += std::abs(duals[i] * problem.entry_value[k]);
      weight = std::max(weight, std::abs(duals[i] * problem.entry_value[k] / problem.cost[j]));
    }
    const double side = duals[i] > 0 ? problem.row_upper[i] : problem.row_lower[i];
    if (std::isfinite(side) || weight > 1e-4) bound += duals[i] * side;
  }
  for (int j = 0; j < problem.columns(); ++j) {
    const double side = rates[j] > 0 ? problem.column_upper[j] : problem.column_lower[j];
    if (std::isfinite(side) || rates[j] > 1e-6 * sizes[j]) bound += rates[j] * side;
  }
  return bound;
}

/// Solves versions of one LP in turn, and says how many of them the solver never saw whole.
template <class Solver>
int check_in_parts(int seed, int steps, int versions) {
  INFO("seed ", seed, ", steps ", steps);
  int most = 0;
  int in_parts = 0;
  hr::lp::Session session{Watched<Solver>{&most}};
  hr::lp::detail::LargeLps shortcut;
  hr::detail::Access::shortcut(session) = &shortcut;
  for (int version = 0; version < versions; ++version) {
    const StagedLp lp{seed, steps, version};
    if (version == 0) shortcut.start_afresh(lp.places);
    most = 0;
    const hr::lp::Result found = session.solve(lp.problem);
    REQUIRE(found.status == hr::Status::optimal);
    CHECK(found.objective ==
          doctest::Approx(bound_by_duals(lp.problem, found.duals)).scale(0).epsilon(1e-7));
    CHECK(hr::lp::fits(found.basis, lp.problem.columns(), lp.problem.rows()));
    in_parts += most < lp.problem.columns() ? 1 : 0;
  }
  return in_parts;
}

}  // namespace

TEST_CASE_TEMPLATE("a working set gives an optimum of the whole, as its duals prove", Solver,
                   ALL_SOLVERS) {
  if constexpr (hr::WarmStartSolver<Solver> && hr::DualSolver<Solver>) {
    for (int seed = 0; seed < 8; ++seed) CHECK(check_in_parts<Solver>(seed, 100, 4) >= 2);
  }
}

TEST_CASE("windows give an optimum of the whole, whatever links its steps") {
  for (int seed = 0; seed < 4; ++seed) CHECK(check_in_parts<hr::Clp>(seed, 1100, 1) == 1);
}

TEST_CASE("a large LP that has no optimum is not given one by its parts") {
  for (const int steps : {100, 1100}) {
    hr::lp::Session session{hr::Clp{}};
    hr::lp::detail::LargeLps shortcut;
    hr::detail::Access::shortcut(session) = &shortcut;
    const StagedLp lp{4, steps, 0};
    REQUIRE(session.solve(lp.problem).status == hr::Status::optimal);

    // The least outflow is now more than the mean inflow.
    hr::lp::Problem thirsty = lp.problem;
    for (double& bound : thirsty.row_upper) bound *= bound < 0 ? 20 : 1;
    shortcut.start_afresh(lp.places);
    CHECK(session.solve(thirsty).status == hr::Status::infeasible);
    if (steps > 100) continue;

    hr::lp::Problem open = lp.problem;
    open.cost[0] = 1;
    shortcut.start_afresh(lp.places);
    CHECK(session.solve(open).status == hr::Status::unbounded);
  }
}

TEST_CASE("a column may go far beyond every bound of its LP") {
  hr::lp::Session session{hr::Clp{}};
  hr::lp::detail::LargeLps shortcut;
  hr::detail::Access::shortcut(session) = &shortcut;
  constexpr int count = 600;
  for (const double growth : {1.0, 1.01}) {
    hr::lp::Problem chain{.sense = hr::lp::Sense::maximize};
    chain.add_column({0, 1});
    for (int j = 1; j <= count; ++j) {
      chain.add_column({0, hr::infinity}, j == count ? 1 : 0);
      chain.add_row({.upper = 0}, {{j, 1}, {j - 1, -growth}});
    }
    CHECK(session.solve(chain).objective == doctest::Approx(std::pow(growth, count)));
  }
}

TEST_CASE("a solver's limit binds each part, and the whole LP has the last word") {
  const StagedLp lp{0, 1100, 0};
  for (const int limit : {50, 2500}) {
    int most = 0;
    hr::lp::Session session{Watched<hr::Clp>{&most, {.iterations = limit}}};
    hr::lp::detail::LargeLps shortcut;
    hr::detail::Access::shortcut(session) = &shortcut;
    shortcut.start_afresh(lp.places);
    const hr::lp::Result found = session.solve(lp.problem);
    CHECK(found.status == (limit == 50 ? hr::Status::iteration_limit : hr::Status::optimal));
    CHECK(found.iterations > limit);
    CHECK((most == lp.problem.columns()) == (limit == 50));
  }
}

namespace {

/// Clp, noting the columns of each LP. It calls the first so many parts infeasible.
struct FailsParts {
  static constexpr bool gives_duals = true;
  int* failures;
  std::vector<int>* columns;
  hr::lp::Result operator()(const hr::lp::ProblemView& view,
                            const hr::lp::Basis& basis = {}) const {
    columns->push_back(view.columns());
    if (!basis.empty() && (*failures)-- > 0) return {.status = hr::Status::infeasible};
    return hr::Clp{}(view, basis);
  }
};

}  // namespace

TEST_CASE("after a part fails only penalties are held, and after all fail no part is tried") {
  constexpr int steps = 100;
  const int whole = StagedLp{0, steps, 0}.problem.columns();
  for (const int failing : {0, 1, 2}) {
    int failures = failing;
    std::vector<int> columns;
    hr::lp::Session session{FailsParts{&failures, &columns}};
    hr::lp::detail::LargeLps shortcut;
    hr::detail::Access::shortcut(session) = &shortcut;
    for (int version = 0; version < 4; ++version) {
      columns.clear();
      REQUIRE(session.solve(StagedLp{0, steps, version}.problem).status == hr::Status::optimal);
    }
    // The penalties are a slack for each reservoir and step, and the peak that no row uses.
    CHECK((columns.front() >= whole - 2 * steps - 1) == (failing > 0));
    CHECK((columns.front() == whole) == (failing == 2));
  }
}
