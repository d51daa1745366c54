#include <headrace/hydro.hpp>
#include <headrace/report.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;
namespace hydro = hr::hydro;

int main() {
  const std::vector price{20.0, 25.0, 70.0, 40.0};
  hr::Model model{hr::Timeline{4, std::chrono::hours{6}}};
  hydro::River river{model};
  const hydro::Reservoir lake{river, {.name = "lake",
                                      .pool = hr::Curve<hr::Concave>{{0, 4, 12}, {200, 212, 224}},
                                      .initial_pool = 218,
                                      .min_pool = 214,
                                      .inflow = 60}};
  const hydro::PowerPlant plant{river, lake, {.power = hydro::PowerFormula{.efficiency = 0.9},
                                              .tailwater = {{.input = 150}},
                                              .max_flow = 150}};
  model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * plant.energy[t]; }));

  hr::report::Page page{"One lake", model, model.solve(hr::Clp{}, hr::Refine{}), {.currency = "EUR"}};
  page.add(lake);
  page.add(plant, price);
  page.save("report.html");
}
