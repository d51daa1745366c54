// What lets an object follow edits: inputs that bind, preparations, and assumptions.
#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE("an input that binds is a constraint on what the slot is made of") {
  SmallDam dam;
  dam.model.bind_inputs(dam.power);
  dam.model.set_input(dam.power[0], 20);
  dam.model.maximize(dam.release[0]);
  CHECK(dam.model.solve(hr::Clp{}).objective() == near(20));
  const hr::Simulation run = dam.model.simulate(hr::Schedule{}.set(dam.release, {10, 0, 0}));
  CHECK(run.broken_limits().at(0).amount == near(8));
  dam.model.clear_input(dam.power);
  CHECK(dam.model.solve(hr::Clp{}).objective() == near(30));
  CHECK_ERROR(dam.model.bind_inputs(dam.release), "release", "slot");
}

TEST_CASE(
    "a preparation edits only the copy that is linearized, and is undone with its transaction") {
  SmallDam dam;
  dam.model.maximize(dam.release[0]);
  dam.model.before_linearizing([release = dam.release, storage = dam.storage](hr::Model& now) {
    CHECK(now.inspect({release[0]})[0].range.upper == 30);  // which must not prepare it again
    now.set_bounds(release, {0, now.initial(storage).value_or(0) / 10});
  });
  CHECK_ERROR(dam.model.atomically([&] {
    dam.model.before_linearizing([](hr::Model&) { throw hr::Error{"kept"}; });
    dam.model.before_linearizing({});
  }),
              "empty");
  CHECK(dam.model.solve(hr::Clp{}).objective() == near(6));
  dam.model.set_initial(dam.storage, 80);
  CHECK(dam.model.solve(hr::Clp{}).objective() == near(8));
  CHECK(dam.model.bounds(dam.release[0]).upper == 30);
}

TEST_CASE("an assumption that fails is named by a solution and a simulation") {
  SmallDam dam;
  dam.model.assume({"ice",
                    [storage = dam.storage](const hr::Assumption::Values& value,
                                            int t) -> std::optional<hr::Breach> {
                      const double drop = value(storage, t - 1) - value(storage, t);
                      return drop > 10 ? std::optional{hr::Breach{drop - 10, 1, "it cracks."}}
                                       : std::nullopt;
                    }});
  dam.model.minimize(dam.release[0] + dam.release[1] + dam.release[2]);
  CHECK(dam.model.solve(hr::Clp{}).message().empty());
  dam.model.require(dam.release[1] >= 30);
  const hr::Solution solution = dam.model.solve(hr::Clp{});
  CHECK(solution.message() == "ice: it cracks.");
  CHECK(dam.model.simulate(solution).broken_assumptions().at(0).amount == near(15));
  CHECK_ERROR(dam.model.assume({"none"}), "none", "check");
}
