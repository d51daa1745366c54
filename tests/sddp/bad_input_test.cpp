#include <cmath>
#include <vector>

#include <headrace/sddp.hpp>

#include "support/check.hpp"

TEST_CASE("risk weights refuse lists that do not match, a cost of NaN and a risk out of range") {
  const hr::sddp::Risk risk{.lambda = 0.5, .alpha = 0.5};
  CHECK(risk.weights({1, 2}, {0.5, 0.5}) == std::vector{0.25, 0.75});
  CHECK_ERROR(risk.weights({1, 2}, {1}), "2 cost(s)", "1 probabilities");
  CHECK_ERROR(risk.weights({1}, {0.5, 0.5}), "1 cost(s)", "2 probabilities");
  CHECK_ERROR(risk.weights({1, NAN}, {0.5, 0.5}), "cost 1 is NaN");
  CHECK_ERROR(hr::sddp::Risk{.alpha = 0}.weights({1}, {1}), "alpha 0");
}

TEST_CASE("a stage and a tree refuse an index that they do not have") {
  using hr::sddp::Stage;
  hr::inflow::OpeningTree tree;
  CHECK_ERROR(Stage(0, tree), "stage 0", "0 stage(s)");
  CHECK_ERROR(tree.sites(), "no openings");
  tree.stages.resize(1);
  CHECK_ERROR(Stage(0, tree), "no openings");
  tree.stages[0] = {.openings = {{1}, {2}}, .probabilities = {1}, .psi = {{0.5}}};
  CHECK_ERROR(Stage(-1, tree), "stage -1", "1 stage(s)");
  CHECK_ERROR(Stage(1, tree), "stage 1", "1 stage(s)");
  CHECK_ERROR(Stage(0, tree, -1), "Markov state is -1");
  CHECK_ERROR(tree.order(1), "site 1");
  CHECK_ERROR(tree.stages[0].probability(1), "opening 1");
  tree.stages[0].probabilities.clear();
  CHECK_ERROR(tree.stages[0].probability(2), "opening 2");
}
