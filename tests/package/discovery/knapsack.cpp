// Prints 20.
#include <headrace/lp/session.hpp>

#ifdef WITH_GLPK
#include <headrace/solvers/glpk.hpp>
using Solver = headrace::Glpk;
#else
#include <headrace/solvers/cbc.hpp>
using Solver = headrace::Cbc;
#endif

int main() {
  headrace::lp::Problem p{.sense = headrace::lp::Sense::maximize};
  p.integers = {p.add_column({0, 5}, 5), p.add_column({0, 5}, 4)};
  p.add_row({.upper = 24}, {{0, 6}, {1, 4}});
  p.add_row({.upper = 6}, {{0, 1}, {1, 2}});
  fmt::print("{:g}\n", headrace::lp::solve(Solver{}, p).objective);
}
