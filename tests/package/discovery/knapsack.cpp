// Prints 20. The build names the adapter.
#include <headrace/lp/session.hpp>
#include SOLVER_HEADER

int main() {
  headrace::lp::Problem p{.sense = headrace::lp::Sense::maximize};
  p.integers = {p.add_column({0, 5}, 5), p.add_column({0, 5}, 4)};
  p.add_row({.upper = 24}, {{0, 6}, {1, 4}});
  p.add_row({.upper = 6}, {{0, 1}, {1, 2}});
  fmt::print("{:g}\n", headrace::lp::solve(headrace::SOLVER{}, p).objective);
}
