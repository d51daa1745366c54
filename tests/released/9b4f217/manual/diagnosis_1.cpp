#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{12, std::chrono::hours{24}}};
  auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 60, .unit = "hm3"});
  auto release = model.variable("release", {.lower = 0, .upper = 30, .unit = "hm3"});
  auto pool = model.slot("pool", hr::Curve<hr::Concave>{{0, 20, 100}, {200, 210, 235}}, storage, {.unit = "m"});
  for (int t : model.steps()) {
    model.require(storage[t] == storage[t - 1] + 5.0 - release[t], "balance");
    model.require(release[t] >= 9, "fish");
  }
  model.require(pool[7] >= 215, "boating");

  if (model.solve(hr::Clp{}).status() != hr::Status::optimal) fmt::print("{}", model.diagnose(hr::Clp{}).text());
}
