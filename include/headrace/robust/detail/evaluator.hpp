/// The robust problem at one schedule: the certainty equivalent, and each requirement where it
/// counts.
///
/// A chance constraint holds, to first order, if it holds at the worst point of the sphere of
/// radius beta = Phi^-1(1 - alpha). That point is searched on a surrogate from the objective's own
/// simulations. The true system is sampled there, the surrogate is updated, and so on.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <headrace/expr/sum.hpp>
#include <headrace/robust/detail/hermite.hpp>
#include <headrace/robust/detail/rows.hpp>
#include <headrace/robust/detail/sampler.hpp>
#include <headrace/robust/evaluator.hpp>

namespace headrace::robust::detail {

class Evaluator {
 public:
  /// `nodes` are the parameters at the grid's nodes. The arguments must outlive it.
  Evaluator(const UncertainSystem& subject, const Options& options, const Chaos& chaos,
            std::vector<Vector> nodes, std::vector<Row> rows)
      : subject_{subject},
        options_{options},
        chaos_{chaos},
        nodes_{std::move(nodes)},
        rows_{std::move(rows)} {}

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }

  /// For each requirement and then the objective, its values at the nodes.
  [[nodiscard]] const std::vector<Vector>& spread(std::span<const double> x) {
    if (std::equal(x.begin(), x.end(), x_.begin(), x_.end())) return spread_;
    x_.clear();
    values_.reset();
    slopes_.reset();
    samples_.clear();
    samples_.resize(nodes_.size());
    const int count = static_cast<int>(subject_.layout.requirements.size());
    const std::vector<Vector> found = map(nodes_.size(), [&](int j) {
      samples_[j] = std::make_unique<Sample>(subject_, x, nodes_[j]);
      Vector values(count + 1);
      for (int i = 0; i <= count; ++i) values[i] = samples_[j]->value(i < count ? i : -1);
      return values;
    });
    spread_.assign(count + 1, Vector(nodes_.size()));
    for (std::size_t j = 0; j < found.size(); ++j) {
      for (int i = 0; i <= count; ++i) spread_[i][j] = found[j][i];
    }
    x_.assign(x.begin(), x.end());
    return spread_;
  }

  [[nodiscard]] const lp::Nonlinear::Values& values(std::span<const double> x) {
    const Vector& outcomes = spread(x).back();
    if (values_) return *values_;
    equivalent_ = options_.utility(outcomes, chaos_.grid().weights);
    worst_.clear();
    worst_.resize(rows_.size());
    return values_.emplace(lp::Nonlinear::Values{
        equivalent_.value,
        joined(for_rows([&](std::size_t r, Vector& out) { out.push_back(row_value(r)); }))});
  }

  [[nodiscard]] const lp::Nonlinear::Slopes& slopes(std::span<const double> x) {
    static_cast<void>(values(x));
    if (slopes_) return *slopes_;
    // In a process, a node's sample is used by the task of the node's number alone.
    std::vector<int> expected;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (rows_[r].side == 0 && varies(r)) expected.push_back(static_cast<int>(r));
    }
    node_slopes_ = map(nodes_.size(), [&](int j) {
      Vector dense((expected.size() + 1) * x.size());
      for (std::size_t k = 0; k <= expected.size(); ++k) {
        for (const lp::Entry& entry :
             samples_[j]->gradient(k == 0 ? -1 : rows_[expected[k - 1]].requirement))
          dense[k * x.size() + entry.column] += entry.value;
      }
      return dense;
    });
    lp::Nonlinear::Slopes found{
        blend(equivalent_.slopes, 0),
        unpack(joined(for_rows([&](std::size_t r, Vector& out) { pack_gradient(r, out); })))};
    for (std::size_t k = 0; k < expected.size(); ++k) {
      const Vector dense = blend(chaos_.grid().weights, k + 1);
      for (int j = 0; j < std::ssize(dense); ++j) {
        if (dense[j] != 0) found.rows[expected[k]].push_back({j, dense[j]});
      }
    }
    return slopes_.emplace(std::move(found));
  }

  /// A chance constraint's is that at its worst point, as if that did not move.
  [[nodiscard]] Vector hessian(std::span<const double> x, double weight,
                               std::span<const double> multipliers) {
    static_cast<void>(slopes(x));
    Vector lower(x.size() * (x.size() + 1) / 2);
    const auto add_bends = [&](const Sample& sample, int index, double factor) {
      for (const Bend& bend : factor == 0 ? std::vector<Bend>{} : sample.hessian(index)) {
        const auto i = static_cast<std::size_t>(std::max(bend.first, bend.second));
        lower[i * (i + 1) / 2 + std::min(bend.first, bend.second)] += factor * bend.value;
      }
    };
    const auto add_square = [&](const Vector& g, double factor) {
      for (std::size_t i = 0, k = 0; factor != 0 && i < x.size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) lower[k++] += factor * g[i] * g[j];
      }
    };
    for (std::size_t j = 0; j < nodes_.size(); ++j) {
      add_bends(sample(j), -1, weight * equivalent_.slopes[j]);
      add_square(node_slopes_[j], weight * equivalent_.bends[j]);
    }
    add_square(blend(equivalent_.shared, 0), weight * equivalent_.factor);
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (rows_[r].side != 0 || !varies(r)) {
        add_bends(worst_[r] ? *worst_[r] : sample(0), rows_[r].requirement, multipliers[r]);
        continue;
      }
      for (std::size_t j = 0; j < nodes_.size(); ++j)
        add_bends(sample(j), rows_[r].requirement, multipliers[r] * chaos_.grid().weights[j]);
    }
    return lower;
  }

  /// Whether a requirement's values at the nodes differ by more than rounding.
  [[nodiscard]] static bool differ(const Vector& values) {
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    return *high - *low > headrace::detail::rounding_slack({*low, *high});
  }

 private:
  /// Rows are shared out as this many tasks at the most.
  static constexpr std::size_t max_tasks = 32;
  /// A row that is this many standard deviations from its bound is not sampled.
  static constexpr double safe_deviations = 3;
  /// The worst point has settled when the cosine of two in a row is this near 1.
  static constexpr double aligned = 1e-6;

  [[nodiscard]] std::vector<Vector> map(std::size_t count, const Task& task) const {
    return options_.executor.map(static_cast<int>(count), task);
  }
  [[nodiscard]] bool varies(std::size_t r) const { return differ(spread_[rows_[r].requirement]); }

  /// Another process may have run the node.
  [[nodiscard]] const Sample& sample(std::size_t j) {
    if (!samples_[j]) samples_[j] = std::make_unique<Sample>(subject_, x_, nodes_[j]);
    return *samples_[j];
  }

  /// In a few runs of rows, each of which appends to its own list.
  [[nodiscard]] std::vector<Vector> for_rows(
      const std::function<void(std::size_t, Vector&)>& each) {
    static_cast<void>(sample(0));
    const std::size_t runs = std::min<std::size_t>(rows_.size(), max_tasks);
    return map(runs, [&](int k) {
      Vector out;
      for (std::size_t r = rows_.size() * k / runs; r < rows_.size() * (k + 1) / runs; ++r)
        each(r, out);
      return out;
    });
  }

  [[nodiscard]] static Vector joined(const std::vector<Vector>& parts) {
    Vector all;
    for (const Vector& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
  }

  [[nodiscard]] double row_value(std::size_t r) {
    const Row& row = rows_[r];
    const Vector& values = spread_[row.requirement];
    if (!varies(r)) return values[0];
    if (row.side == 0) return dot(values, chaos_.grid().weights);
    Surrogate surrogate = chaos_.fit(values);
    const double way =
        row.beta < 0 ? -row.side : row.side;  // an alpha above a half asks only for the best point
    Vector xi = surrogate.highest_on_sphere(std::abs(row.beta), way);
    // A row that is far from its bound is not worth a simulation.
    const double room =
        row.side * ((row.side > 0 ? row.bounds.upper : row.bounds.lower) - surrogate(xi));
    if (room > safe_deviations * std::sqrt(surrogate.variance())) return surrogate(xi);
    double worst = -way * infinity;
    for (int round = 0; round <= subject_.dimensions; ++round) {
      auto sampled = std::make_unique<Sample>(subject_, x_, subject_.parameters(xi));
      const double value = sampled->value(row.requirement);
      if (way * value > way * worst) {
        worst = value;
        worst_[r] = std::move(sampled);
      }
      surrogate.add_sample(xi, value);
      const Vector last = std::exchange(xi, surrogate.highest_on_sphere(std::abs(row.beta), way));
      if (dot(last, xi) >= (1 - aligned) * row.beta * row.beta) break;
    }
    return worst;
  }

  void pack_gradient(std::size_t r, Vector& out) const {
    const bool blended = rows_[r].side == 0 && varies(r);
    const std::vector<lp::Entry> entries =
        blended ? std::vector<lp::Entry>{}
                : (worst_[r] ? *worst_[r] : *samples_[0]).gradient(rows_[r].requirement);
    out.push_back(static_cast<double>(entries.size()));
    for (const lp::Entry& entry : entries)
      out.insert(out.end(), {static_cast<double>(entry.column), entry.value});
  }

  [[nodiscard]] static std::vector<std::vector<lp::Entry>> unpack(const Vector& packed) {
    std::vector<std::vector<lp::Entry>> rows;
    for (std::size_t at = 0; at < packed.size();) {
      for (lp::Entry& entry : rows.emplace_back(static_cast<std::size_t>(packed[at++]))) {
        entry = {static_cast<int>(packed[at]), packed[at + 1]};
        at += 2;
      }
    }
    return rows;
  }

  /// The weighted sum over the nodes of the k-th of their gradients.
  [[nodiscard]] Vector blend(const Vector& weights, std::size_t k) const {
    Vector sum(x_.size());
    for (std::size_t j = 0; j < nodes_.size(); ++j) {
      for (std::size_t i = 0; i < sum.size(); ++i)
        sum[i] += weights[j] * node_slopes_[j][k * sum.size() + i];
    }
    return sum;
  }

  const UncertainSystem& subject_;
  const Options& options_;
  const Chaos& chaos_;
  std::vector<Vector> nodes_;
  std::vector<Row> rows_;

  // All for the last x:
  Vector x_;
  std::vector<std::unique_ptr<Sample>> samples_;  ///< at the nodes
  std::vector<std::unique_ptr<Sample>> worst_;    ///< for each row that was sampled
  std::vector<Vector> spread_;
  CertaintyEquivalent equivalent_;
  std::vector<Vector> node_slopes_;
  std::optional<lp::Nonlinear::Values> values_;
  std::optional<lp::Nonlinear::Slopes> slopes_;
};

}  // namespace headrace::robust::detail
