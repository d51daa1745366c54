#include "support/program.hpp"

TEST_CASE("one thread, two threads and two ranks give the same bound") {
  const std::string flags =
      "--stages 5 --inflow par --non-negativity penalty --openings 8 --iterations 6 --scenarios "
      "200";
  const Run one = run_program("hydrothermal", flags + " --threads 1");
  REQUIRE_MESSAGE(one.exit_code == 0, one.output);
  CHECK(one["policy_cost"] == near(one["lower_bound"], 1e-3));
  CHECK(run_program("hydrothermal", flags + " --threads 2").output == one.output);
#ifdef HEADRACE_MPIEXEC
  const std::string mpirun =
      "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader "
      "OMPI_MCA_btl_vader_single_copy_mechanism=none timeout 120 " HEADRACE_MPIEXEC " -n 2";
  check_mentions(run_program("hydrothermal", flags, mpirun).output, one.output);
#else
  MESSAGE("The two ranks are skipped in this build.");
#endif
}

TEST_CASE("hydrothermal resumes from its policy file, and names bad input") {
  std::filesystem::remove("system.policy");
  const std::string flags = "--stages 3 --iterations 2 --scenarios 10 --policy system.policy";
  CHECK(run_program("hydrothermal", flags)["iterations"] == 2);
  CHECK(run_program("hydrothermal", flags)["iterations"] == 4);
  const Run bad = run_program("hydrothermal", "--non-negativity clip");
  CHECK(bad.exit_code == 1);
  check_mentions(bad.output, "'clip'", "truncation");
}

TEST_CASE("inflow_methods compares all five") {
  const Run run = run_program("inflow_methods", "");
  CHECK(run.exit_code == 0);
  check_mentions(run.output, "\nnone ", "\npenalty ", "\ntruncation ", "\ntruncation_with_penalty ",
                 "\nnoise_adjustment ");
}

DATA_TEST_CASE("Brazil's four regions reach their known bounds") {
  const std::string folder = "'" + (data_dir() / "brazil").string() + "' --scenarios 100 --stages ";
  CHECK(run_program("hydrothermal", folder + "1")["lower_bound"] == near(245082.9196, 1e-9));
  CHECK(run_program("hydrothermal", folder + "2")["lower_bound"] == near(490099.3279, 1e-8));
  CHECK(run_program("hydrothermal", folder + "3")["lower_bound"] == near(782309.06, 1e-5));
}

DATA_TEST_CASE("inflow_methods reads the record of Powell and Mead") {
  const Run run = run_program("inflow_methods", "'" + (data_dir() / "colorado").string() + "'");
  CHECK(run.exit_code == 0);
  check_mentions(run.output, "site: mead", "\nnoise_adjustment ");
}
