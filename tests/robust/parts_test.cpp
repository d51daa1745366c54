#include <headrace/inflow.hpp>
#include <headrace/robust.hpp>

#include "../../examples/robust_cascade/case.hpp"
#include "support/check.hpp"

namespace robust = hr::robust;

namespace {

const char* const columbia = HEADRACE_SOURCE_DIR "/examples/robust_cascade/case";

template <class Function>
std::vector<double> at_nodes(const robust::Grid& grid, Function function) {
  std::vector<double> values;
  values.reserve(grid.nodes.size());
  for (const auto& node : grid.nodes) values.push_back(function(node));
  return values;
}

}  // namespace

TEST_CASE("the Columbia traces have their known eigenvalues, and each rule cuts where it should") {
  const auto traces = robust_cascade::read_traces({columbia});
  const hr::inflow::KarhunenLoeve three{traces, {.terms = 3, .step = 0.5}};
  CHECK(three.eigenvalues()[0] == near(258.124 / 2, 1e-5));
  CHECK(three.eigenvalues()[1] == near(60.6458 / 2, 1e-5));
  CHECK(three.eigenvalues()[2] == near(4.97566 / 2, 1e-5));
  CHECK(three.dimensions() == 3);
  CHECK(hr::inflow::KarhunenLoeve{traces, {.variance_share = 0.9}}.dimensions() == 2);
  CHECK(hr::inflow::KarhunenLoeve{traces, {.eigenvalue_ratio = 0.3}}.dimensions() == 1);
}

TEST_CASE("an expansion reproduces its traces' mean and covariance, plain or in logarithms") {
  // Two traces lie 1 / sqrt 2 deviations from their mean. More traces than steps take the other
  // path.
  const double root = std::sqrt(0.5);
  CHECK(hr::inflow::KarhunenLoeve{{{1, 5, 3}, {3, 1, 3}}}(std::vector{root})[1] == near(5));
  CHECK(hr::inflow::KarhunenLoeve({{1, 16, 3}, {4, 1, 3}},
                                  {.logarithmic = true})(std::vector{0.0})[1] == near(4));
  CHECK(hr::inflow::KarhunenLoeve{{{1}, {2}, {3}}}(std::vector{2.0})[0] == near(4));
  CHECK(hr::inflow::KarhunenLoeve{{{0.1, 2}, {0.1, 2}, {0.1, 2}}}.dimensions() == 0);

  using Traces = std::vector<std::vector<double>>;
  CHECK_ERROR(hr::inflow::KarhunenLoeve(Traces{{1, 2}}), "at least two");
  CHECK_ERROR(hr::inflow::KarhunenLoeve(Traces{{1, 2}, {1}}), "trace 2", "equally long");
  CHECK_ERROR(hr::inflow::KarhunenLoeve(Traces{{1, 2}, {1, 0}}, {.logarithmic = true}), "trace 2",
              "step 1", "logarithm");
}

TEST_CASE("calibration solves the paper's equation, for either attitude") {
  CHECK(1e6 * robust::calibrate({180000, 360000}, {360000, 720000}) ==
        near(1e6 * std::log((std::sqrt(5) - 1) / 2) / 180000, 1e-12));
  CHECK(robust::calibrate({0, 2}, {2, 3}) == near(std::log((std::sqrt(5) + 1) / 2), 1e-12));
  CHECK(robust::calibrate({0, 1}, {5, 6}) == 0);
  CHECK_ERROR(robust::calibrate({0, 5}, {1, 2}), "neither holds");
}

TEST_CASE("the certainty equivalent of a normal outcome is its closed form, with no overflow") {
  const robust::Grid grid{1, robust::TensorGrid{15}};
  const auto outcomes = at_nodes(grid, [](const auto& xi) { return 1e9 + 2 * xi[0]; });
  for (const double c : {-0.5, -1e-13, 0.0, 0.5}) {
    CHECK(robust::Utility::exponential(c)(outcomes, grid.weights).value - 1e9 == near(2 * c, 1e-5));
    CHECK(robust::Utility::mean_variance(-c / 2)(outcomes, grid.weights).value - 1e9 ==
          near(2 * c, 1e-5));
  }
  CHECK(robust::Utility::exponential(-1)(std::vector{0.0, 5000.0}, std::vector{0.5, 0.5}).value ==
        near(std::log(2)));
}

TEST_CASE("grids integrate polynomials, and chaos recovers them with their moments") {
  const auto f = [](const auto& xi) { return 3 + 2 * xi[0] + xi[1] * xi[1] - xi[0] * xi[2]; };
  for (const robust::Grid& grid :
       {robust::Grid{3, robust::TensorGrid{3}}, robust::Grid{3, robust::SparseGrid{3}},
        robust::Grid{8, robust::SparseGrid{3}}}) {
    const robust::Surrogate surrogate = robust::Chaos{grid}.fit(at_nodes(grid, f));
    CHECK(surrogate.mean() == near(4));
    CHECK(surrogate.variance() == near(4 + 2 + 1));
    const std::vector<double> xi(grid.nodes[0].size(), 1.7);
    CHECK(surrogate(xi) == near(f(xi)));
  }
  CHECK(robust::Grid{3, robust::TensorGrid{3}}.basis.size() == 27);
  CHECK(robust::Grid{8, robust::SparseGrid{2}}.nodes.size() == 17);
  CHECK_ERROR(robust::Grid(20, robust::TensorGrid{3}), "4096 nodes", "SparseGrid");
  CHECK_ERROR(robust::Grid(300, robust::SparseGrid{5}), "4096 nodes");
  CHECK_ERROR(robust::Grid(1, robust::TensorGrid{0}), "0 points");
}

TEST_CASE("the search on the sphere finds the highest point of a curved surrogate") {
  const robust::Grid grid{2, robust::TensorGrid{3}};
  // On the circle of radius 2, x + y^2 is highest at x = 1/2, and lowest at x = -2.
  robust::Surrogate surrogate =
      robust::Chaos{grid}.fit(at_nodes(grid, [](const auto& xi) { return xi[0] + xi[1] * xi[1]; }));
  CHECK(surrogate(surrogate.highest_on_sphere(2)) == near(4.25, 1e-6));
  CHECK(surrogate(surrogate.highest_on_sphere(2, -1)) == near(-2, 1e-6));
  surrogate.add_sample(std::vector{1.0, 1.0}, 9);
  CHECK(surrogate(std::vector{1.0, 1.0}) == near(9));
}
