// The problem as Eigen objects.
#include <headrace/lp/eigen.hpp>

#include "random_problems.hpp"
#include "support/check.hpp"

namespace lp_test {

TEST_CASE("the Eigen matrix adds up repeated entries, and vectors are maps") {
  lp::Problem p;
  for (const double cost : {7, 8, 9}) p.add_column({}, cost);
  p.add_row({}, {{2, 5}, {0, 1}, {2, -3}});
  p.add_row({}, {{0, 4}});
  const Eigen::SparseMatrix<double> a = lp::matrix(p);
  CHECK(a.rows() == 2);
  CHECK(a.cols() == 3);
  CHECK(a.nonZeros() == 3);
  CHECK(a.coeff(0, 0) == 1);
  CHECK(a.coeff(0, 2) == 2);
  CHECK(a.coeff(1, 0) == 4);
  CHECK(lp::as_vector(p.cost).size() == 3);
  CHECK(lp::as_vector(p.cost).data() == p.cost.data());
  CHECK(lp::matrix({}).size() == 0);
  p.entry_column[0] = 3;
  CHECK_ERROR(lp::matrix(p), "row 0", "column 3");
}

}  // namespace lp_test
