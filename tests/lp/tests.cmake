headrace_test(lp_tests lp solvers testing)
