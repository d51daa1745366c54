/// Linear programs as flat arrays: building, solving and writing them.
///
/// Include a solver from solvers/ as well, and lp/eigen.hpp for the matrix as an Eigen object.
#pragma once

#include <headrace/lp/adapter.hpp>
#include <headrace/lp/lp_format.hpp>
#include <headrace/lp/mps.hpp>
#include <headrace/lp/prepare.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/result.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/lp/solver.hpp>
#include <headrace/lp/trust_region.hpp>
