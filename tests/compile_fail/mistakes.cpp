// With MISTAKES defined, each line that ends in "fails:" must give one error, with that text.
#include <headrace/headrace.hpp>
#include <headrace/hydro.hpp>
#include <headrace/solvers/clp.hpp>

namespace hr = headrace;

void mistakes(hr::Model& model, hr::Variable x, hr::Slot<hr::Concave> cap, hr::Slot<hr::Convex> cup,
              hr::Slot<hr::Nonconvex> wavy, const hr::Curve<hr::Concave>& concave) {
  // The nearest things that do work.
  model.maximize(cap[0].piecewise() - cup[0].piecewise() + 2 * x[0] / 3 + wavy[0].line());
  model.require(2.0 * cap[0].piecewise() <= 1);
  model.require(hr::between(0, x[0], 1));
  const hr::hydro::ReservoirOptions options{.pool = concave};
  const auto only_pieces = model.slot("p", concave, x, hr::Methods{hr::methods::Piecewise{}});
  const auto inverted =
      model.slot("i", concave, x, hr::Methods<hr::methods::Substitution, hr::methods::Piecewise>{});
  model.maximize(only_pieces[0] + 2 * inverted[0] + x[0] * x[1]);
  model.require(inverted[0] <= 1);
#ifdef MISTAKES
  // clang-format off
  model.maximize(pow(x[0], 2));                   // fails: do not take an expression
  model.maximize(hr::sqrt(x[0] + 1));             // fails: do not take an expression
  model.maximize(x * x[0]);                       // fails: A series has a value at each step
  model.maximize(x[0] / cap[0]);                  // fails: A division by a variable is not supported
  model.minimize(only_pieces[0]);                 // fails: No method in the slot's list
  model.require(only_pieces[0] + x[0] == 3);      // fails: No method in the slot's list
  model.minimize(x[0] + inverted[0]);             // fails: No method in the slot's list
  model.minimize(hr::maximum(cap[0].piecewise(), 0));  // fails: Pieces would fill out of order
  model.maximize(1 / x[0]);                       // fails: A division by a variable is not supported
  model.minimize(cap[0].piecewise());             // fails: Pieces would fill out of order
  model.require(x[0] <= cup[0].piecewise());      // fails: Pieces would fill out of order
  model.require(2 * cap[0].piecewise() == x[0]);  // fails: Pieces would fill out of order
  model.maximize(hr::sum(model.steps(), [&](int t) { return 2 * wavy[t].piecewise(); }));  // fails: Pieces would fill out of order
  model.require(x[0] < 1);                        // fails: no strict comparison
  model.require(x[0] != x[1]);                    // fails: no strict comparison
  model.require(0 <= x[0] <= 1);                  // fails: Comparisons do not chain
  model.require(x <= 1);                          // fails: A series has a value at each step
  auto exact = model.solve(hr::Clp{}, hr::Exact{});  // fails: Exact may need binaries
  auto braced = model.solve([](const hr::lp::ProblemView&) { return hr::lp::Result{}; }, {.max_rounds = 1});  // fails: Exact may need binaries
  hr::hydro::BaseValuePlusLookup lookup{concave};  // fails: This table cannot bend that way
  // clang-format on
#endif
}
