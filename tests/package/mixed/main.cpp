// Models, handles and solutions cross between a header-only file and this one.
#include <headrace/solvers/clp.hpp>

#include "lake.hpp"

namespace hr = headrace;

int main() {
  // Each is the first model of its half, so with two counters their handles would look alike.
  hr::Model other{hr::Timeline{2, std::chrono::hours{1}}};
  const hr::Variable stranger = other.variable("stranger");
  Lake lake = make_lake();
  try {
    lake.model.require(stranger[0] <= 1);
    fmt::print("accepted ");
  } catch (const hr::Error&) {
    fmt::print("refused ");
  }

  // 30 by day and 10 by night earn 50 x 28 + 20 x 12.
  lake.model.require(lake.release[0] + lake.release[1] <= 40);
  lake.model.maximize(20 * lake.power[0] + 50 * lake.power[1]);
  fmt::print("{:g} {:g}\n", lake.model.solve(hr::Clp{}, hr::Refine{}).objective(),
             solve_header_only(lake.model).true_objective());
}
