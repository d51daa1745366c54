/// A problem's matrix and vectors as Eigen objects. No other header of lp/ includes Eigen.
///
/// The matrix is a copy. A vector is a map: it must not outlive the array that it looks at.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <vector>

#include <headrace/lp/detail/measure.hpp>
#include <headrace/lp/detail/normalize.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp {

/// Returns a copy of the matrix A, with repeated entries added up.
/// @throws Error if the arrays do not fit together, or an entry has a NaN or a bad index.
[[nodiscard]] inline Eigen::SparseMatrix<double> matrix(Problem problem) {
  detail::check_sizes(problem);
  detail::merge_entries(problem, {});
  const ColumnMatrix columns = by_columns(view_of(problem));
  return Eigen::Map<const Eigen::SparseMatrix<double>>{problem.rows(),     problem.columns(),
                                                       problem.entries(),  columns.start.data(),
                                                       columns.row.data(), columns.value.data()};
}

/// Views an array of a problem or a result as an Eigen vector, which must not outlive it:
/// `as_vector(problem.cost).dot(as_vector(result.values))`.
[[nodiscard]] inline Eigen::Map<const Eigen::VectorXd> as_vector(const std::vector<double>& array) {
  return {array.data(), static_cast<Eigen::Index>(array.size())};
}

/// Deleted, because the view of a temporary would dangle.
void as_vector(const std::vector<double>&&) = delete;

}  // namespace headrace::lp
