#include <headrace/lp.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;

int main() {
  hr::lp::Problem problem{.sense = hr::lp::Sense::maximize};
  const int night = problem.add_column({0, 30}, 20);  // bounds, then cost
  const int day = problem.add_column({0, 30}, 50);
  const int water = problem.add_row({.upper = 40}, {{night, 1}, {day, 1}});

  hr::lp::Session session{hr::Clp{}};
  for (const double available : {40, 25}) {
    problem.row_upper[water] = available;
    const hr::lp::Result result = session.solve(problem);
    fmt::print("revenue {:g}, water value {:g}\n", result.objective, result.duals[water]);
  }
}
