/// A solver for tests alone, where no real one is installed. It tries every vertex of a tiny LP.
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <vector>

#include <headrace/lp/adapter.hpp>

/// The LP must have an optimum at a vertex, or no solution.
struct Vertices {
  static constexpr bool gives_duals = true;

  headrace::lp::Result operator()(const headrace::lp::ProblemView& view) const {
    const int n = view.columns();
    const int all = n + view.rows();
    // Bounds and rows alike are lower <= a x <= upper.
    Eigen::MatrixXd a = Eigen::MatrixXd::Identity(all, n);
    for (int i = 0; i < view.rows(); ++i) {
      for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k)
        a(n + i, view.entry_column[k]) = view.entry_value[k];
    }
    Eigen::ArrayXd lower(all);
    Eigen::ArrayXd upper(all);
    for (int k = 0; k < all; ++k) {
      lower[k] = k < n ? view.column_lower[k] : view.row_lower[k - n];
      upper[k] = k < n ? view.column_upper[k] : view.row_upper[k - n];
    }
    const Eigen::Map<const Eigen::VectorXd> cost{view.cost.data(), n};

    std::vector<int> chosen(all);
    std::fill(chosen.end() - n, chosen.end(), 1);
    do {
      std::vector<int> active;
      for (int k = 0; k < all; ++k) {
        if (chosen[k] != 0) active.push_back(k);
      }
      Eigen::MatrixXd square(n, n);
      for (int k = 0; k < n; ++k) square.row(k) = a.row(active[k]);
      const Eigen::FullPivLU<Eigen::MatrixXd> lu{square};
      if (!lu.isInvertible()) continue;
      const Eigen::MatrixXd inverse = lu.inverse();
      const Eigen::VectorXd prices = inverse.transpose() * cost;
      for (int at_upper = 0; at_upper < 1 << n; ++at_upper) {
        // At an optimum, the sign of each price says which bound is active.
        Eigen::VectorXd sides(n);
        bool optimal = true;
        for (int k = 0; k < n && optimal; ++k) {
          const bool high = (at_upper >> k & 1) != 0;
          sides[k] = high ? upper[active[k]] : lower[active[k]];
          optimal = std::isfinite(sides[k]) && (high ? prices[k] < 1e-9 : prices[k] > -1e-9);
        }
        if (!optimal) continue;
        const Eigen::VectorXd x = inverse * sides;
        const Eigen::ArrayXd activity = a * x;
        if ((activity < lower - 1e-7).any() || (activity > upper + 1e-7).any()) continue;
        std::vector<double> duals(view.rows());
        for (int k = 0; k < n; ++k) {
          if (active[k] >= n) duals[active[k] - n] = prices[k];
        }
        return {.status = headrace::Status::optimal,
                .values = {x.data(), x.data() + n},
                .duals = duals};
      }
    } while (std::next_permutation(chosen.begin(), chosen.end()));
    return {.status = headrace::Status::infeasible};
  }
};
