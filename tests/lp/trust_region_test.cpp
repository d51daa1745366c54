#include <vector>

#include <headrace/lp/trust_region.hpp>

#include "support/check.hpp"

TEST_CASE("a trust region refuses a point or a problem with too few columns, and stays as it was") {
  hr::lp::TrustRegion region{{10, 10}, 0.1};
  const std::vector<double> one{5};
  const std::vector<double> two{5, 5};
  hr::lp::Problem problem;
  problem.add_column({0, 10});
  CHECK_ERROR(region.restrict(problem, two), "trust region", "the problem has 1");
  problem.add_column({0, 10});
  CHECK_ERROR(region.restrict(problem, one), "trust region", "has 1");
  CHECK_ERROR(region.accept(one, two), "trust region", "has 1");
  CHECK_ERROR(region.accept(two, one), "trust region", "has 1");
  CHECK_ERROR(region.reject(one, two, 0.5), "trust region", "has 1");
  CHECK_ERROR(region.reject(two, one, 0.5), "trust region", "has 1");
  CHECK_ERROR(region.length(one, two), "trust region", "has 1");
  CHECK_ERROR(region.length(two, one), "trust region", "has 1");
  problem.add_column({0, 10});
  region.restrict(problem, std::vector<double>{5, 5, 5});
  CHECK(problem.column_upper == std::vector<double>{6, 6, 10});
}
