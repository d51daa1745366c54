// Header-only, model.hpp alone brings every mode and its definitions.
#include <headrace/model/model.hpp>
#include <headrace/solvers/clp.hpp>

namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  const auto release = model.variable("release", {.lower = 0, .upper = 20});
  const auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release);
  model.maximize(power[0]);

  hr::lp::Session session{hr::Clp{}};
  fmt::print("{:g} {:g} {:g} {:g} {:g} {}\n", model.solve(session).objective(),
             model.solve(session, {.starts = 2}).objective(),
             model.solve(session, hr::Exact{}).objective(),
             model.solve(session, hr::Conservative{}).objective(),
             model.bracket(session).optimum.upper,
             model.diagnose(session).cause == hr::Cause::none);
}
