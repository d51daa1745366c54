#include <headrace/solvers/clp.hpp>

#include "lake.hpp"

#ifdef HEADRACE_COMPILED
#error "This half of the program must be header-only."
#endif

namespace hr = headrace;

Lake make_lake() {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  const auto release = model.variable("release", {.lower = 0, .upper = 30});
  const auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release);
  return {std::move(model), release, power};
}

hr::Solution solve_header_only(const hr::Model& model) { return model.solve(hr::Clp{}); }
