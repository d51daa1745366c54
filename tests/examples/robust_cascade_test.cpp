#include "support/program.hpp"

// The model is affine in its normals, so the expected figures are from closed forms.
TEST_CASE("the robust schedule beats the safety factor on revenue and on joint failure") {
  std::vector<std::string> optimizers{"lp"};
#ifdef HEADRACE_HAS_IPOPT
  optimizers.emplace_back("ipopt");
#endif
  for (const std::string& optimizer : optimizers) {
    CAPTURE(optimizer);
    const Run run =
        run_program("robust_cascade", "--out robust_out --optimizer " + optimizer + ROBUST_SAMPLES);
    REQUIRE_MESSAGE(run.exit_code == 0, run.output);
    CHECK(run["robust_revenue"] == near(11194968, 1e-4));
    CHECK(run["safety_revenue"] == near(11141890, 1e-4));
    CHECK(run["robust_single_failure"] <= 0.05 + 2.3 * run["robust_joint_margin"]);
    CHECK(std::abs(run["robust_joint_failure"] - 0.053) < 0.001 + 2 * run["robust_joint_margin"]);
    CHECK(std::abs(run["safety_joint_failure"] - 0.161) < 0.001 + 2 * run["safety_joint_margin"]);
    check_mentions(run.output, "Individual", "\nJoint ");
    CHECK(hr::io::read_csv("robust_out/safety.csv").numbers({"turbine", "kcfs"}).size() == 200);
  }
}

TEST_CASE(
    "with log-normal inflows, where the surrogate is not exact, the worst failure is near alpha") {
  const Run run = run_program("robust_cascade", "--log-normal --samples 50000");
  CHECK(std::abs(run["robust_single_failure"] - 0.05) < 0.005);
}
