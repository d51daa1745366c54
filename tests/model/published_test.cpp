#include "support/published.hpp"

#include "support/check.hpp"
#include "support/data.hpp"
#include "support/solvers.hpp"

namespace published {

void check_reaches(const hr::Model& model, const hr::Solution& solution, double best,
                   double share) {
  REQUIRE(solution.status() == hr::Status::optimal);
  const hr::Simulation run = model.simulate(solution);
  CHECK(run.objective() == near(best, share));
  CHECK(run.broken_limits(1e-5).empty());
}

DATA_TEST_CASE(
    "the four-reservoir system refines to its optimum, and with max(P, 0) to the best known") {
  const hr::Model model = four_reservoirs(data_dir() / "four_reservoirs");
  check_reaches(model, model.solve(hr::Clp{}, hr::Refine{}), 925'866.41, 1e-5);
  CHECK(model.solve(hr::Clp{}).true_objective() == near(925'866.41, 1e-4));
  const hr::Model clipped = four_reservoirs(data_dir() / "four_reservoirs", true);
  check_reaches(clipped, clipped.solve(hr::Clp{}, hr::Refine{}), 922'319.74, 1e-5);
}

DATA_TEST_CASE("the gap of the four-reservoir system closes to 0.001%") {
  const hr::Solution solution = four_reservoirs(data_dir() / "four_reservoirs")
                                    .solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{.gap = 1e-5}});
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(hr::Interval{925'866.41 * (1 - 1e-5), 925'866.415}.contains(solution.bound()));
}

#ifdef HEADRACE_HAS_CBC
DATA_TEST_CASE(
    "hydroenergy 1 to 3 refine to their best known values, and are proven to within 3%") {
  int instance = 0;
  for (const double best : {209'721.02, 371'811.85, 744'963.73}) {
    const hr::Model model = hydroenergy(data_dir() / "hydroenergy", ++instance);
    const hr::Solution refined = model.solve(hr::Cbc{}, hr::Refine{});
    check_reaches(model, refined, best, 5e-5);
    const hr::Solution proven = model.solve(
        hr::Cbc{},
        hr::Refine{.from = refined,
                   .bound = hr::Bound{.gap = 0.03, .seconds = hr::infinity, .max_splits = 100}});
    CHECK(proven.status() == hr::Status::optimal);
    CHECK(hr::Interval{best, 1.03 * best}.contains(proven.bound()));
  }
}
#endif

}  // namespace published
