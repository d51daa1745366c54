/// The robust problem at one schedule: the certainty equivalent, and each requirement where it
/// counts.
///
/// A chance constraint holds, to first order, if it holds at the worst point of the sphere of
/// radius beta = Phi^-1(1 - alpha). That point is searched on a surrogate from the objective's own
/// simulations. The true system is sampled there, the surrogate is updated, and so on. The
/// ends of the axes are sampled too, and so is each point that `search_tails` has found.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <headrace/expr/sum.hpp>
#include <headrace/robust/detail/hermite.hpp>
#include <headrace/robust/detail/row_measure.hpp>
#include <headrace/robust/detail/rows.hpp>
#include <headrace/robust/detail/sampler.hpp>
#include <headrace/robust/detail/tail.hpp>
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
        rows_{std::move(rows)},
        pinned_(rows_.size()) {}

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }

  /// The measure of each row. It must be asked for before any row's value.
  [[nodiscard]] const std::vector<RowMeasure>& measures() {
    if (measures_.size() == rows_.size()) return measures_;
    const std::vector<Vector>& at_start = spread(subject_.layout.start);
    std::vector<RowMeasure> all;
    all.reserve(rows_.size());
    for (const Row& row : rows_)
      all.push_back(measure_row(subject_.layout, row, at_start[row.requirement], sample(0)));
    return measures_ = std::move(all);
  }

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
    on_axes_ = highest_among(axis_directions(dimensions()));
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
        const auto i = static_cast<std::size_t>((std::max)(bend.first, bend.second));
        lower[i * (i + 1) / 2 + (std::min)(bend.first, bend.second)] += factor * bend.value;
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

  /// Searches the sphere of each chance constraint on the true system, however flat or slack it
  /// looks. Where that finds it broken by more than its tolerance, the point counts from now on. So
  /// does one that the surrogate misses by far, as the row would jump when it came near. Says
  /// whether there was any.
  bool search_tails(std::span<const double> x, const Vector& tolerances) {
    const Vector known = values(x).rows;
    if (dimensions() == 0) return false;
    const std::vector<TailPoint> starts = highest_among(tail_directions(chaos_.grid(), nodes_));
    const Vector found = joined(for_rows([&](std::size_t r, Vector& out) {
      const Row& row = rows_[r];
      if (row.side == 0 || row.beta <= 0) return;
      const TailPoint worst = worst_point(r, starts[r]);
      const double bound = row.side * (row.side > 0 ? row.bounds.upper : row.bounds.lower);
      const double spread = worst.height - row.side * chaos_.fit(spread_[row.requirement]).mean();
      const double tolerance = (std::max)(
          tolerances[r], pinned_[r].empty() && trusts_surrogates_ ? well_placed * spread : 0);
      const double missed = worst.height - row.side * known[r];
      if (missed <= tolerance ||
          (worst.height <= bound + tolerance && missed <= badly_placed * spread))
        return;
      out.push_back(static_cast<double>(r));
      out.insert(out.end(), worst.xi.begin(), worst.xi.end());
    }));
    for (std::size_t at = 0; at < found.size(); at += dimensions() + 1)
      pinned_[static_cast<std::size_t>(found[at])].emplace_back(
          found.data() + at + 1, found.data() + at + 1 + dimensions());
    if (!found.empty()) x_.clear();
    return !found.empty();
  }

  /// From now on each chance constraint is taken at fixed points alone. Says whether that is new.
  bool distrust_surrogates() {
    x_.clear();
    return dimensions() > 0 && std::exchange(trusts_surrogates_, false);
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
  /// A surrogate that finds all but this share of the way from a row's mean to its worst is
  /// believed. The chance is a first-order estimate in any case.
  static constexpr double well_placed = 3e-3;
  static constexpr double badly_placed = 0.2;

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

  /// The baseline has one node, and no normals.
  [[nodiscard]] std::size_t dimensions() const { return chaos_.grid().nodes[0].size(); }

  /// The way in which a row gets worse. An alpha above a half asks only for the best point.
  [[nodiscard]] static double way_of(const Row& row) { return row.beta < 0 ? -row.side : row.side; }

  /// For each chance constraint, the highest of some directions on its sphere. Rows with the same
  /// alpha share the simulations.
  [[nodiscard]] std::vector<TailPoint> highest_among(const std::vector<Vector>& directions) const {
    std::map<double, std::vector<std::size_t>> by_radius;
    for (std::size_t r = 0; r < rows_.size() && !directions.empty(); ++r) {
      if (rows_[r].side != 0) by_radius[std::abs(rows_[r].beta)].push_back(r);
    }
    std::vector<TailPoint> best(rows_.size());
    for (const auto& sphere : by_radius) {
      const std::vector<Vector> heights = map(directions.size(), [&](int k) {
        const Sample sample{subject_, x_,
                            subject_.parameters(scaled_to(directions[k], sphere.first))};
        Vector all;
        for (const std::size_t r : sphere.second)
          all.push_back(way_of(rows_[r]) * sample.value(rows_[r].requirement));
        return all;
      });
      for (std::size_t k = 0; k < directions.size(); ++k) {
        for (std::size_t i = 0; i < sphere.second.size(); ++i) {
          TailPoint& own = best[sphere.second[i]];
          if (heights[k][i] > own.height)
            own = {scaled_to(directions[k], sphere.first), heights[k][i]};
        }
      }
    }
    return best;
  }

  [[nodiscard]] bool beats(std::size_t r, double height, double other) const {
    constexpr double noise = 1e-9;
    return height > other + (std::max)(noise * (std::min)(std::abs(height), measures_[r].size),
                                       headrace::detail::rounding_share * std::abs(height));
  }

  /// From the better of `start` and the surrogate's own point, and from both if they differ.
  [[nodiscard]] TailPoint worst_point(std::size_t r, const TailPoint& start) const {
    const Row& row = rows_[r];
    const auto height = [&](const Vector& xi) {
      return row.side * Sample{subject_, x_, subject_.parameters(xi)}.value(row.requirement);
    };
    if (!varies(r))
      return beats(r, start.height, row.side * spread_[row.requirement][0]) ? climb(start, height)
                                                                            : start;
    const Surrogate surrogate = chaos_.fit(spread_[row.requirement]);
    TailPoint own{surrogate.highest_on_sphere(row.beta, row.side)};
    own.height = height(own.xi);
    const double expected = row.side * surrogate(own.xi);
    if (!beats(r, start.height, own.height) && !beats(r, own.height, expected) &&
        !beats(r, expected, own.height))
      return own;
    own = climb(std::move(own), height);
    const TailPoint other = climb(start, height);
    return other.height > own.height ? other : own;
  }

  [[nodiscard]] double row_value(std::size_t r) {
    const Row& row = rows_[r];
    const Vector& values = spread_[row.requirement];
    if (row.side == 0) return varies(r) ? dot(values, chaos_.grid().weights) : values[0];
    const double way = way_of(row);
    // A surrogate that has failed once would only make the row jump about.
    const bool searches = pinned_[r].empty() && trusts_surrogates_;
    double worst = !varies(r) && pinned_[r].empty() ? values[0]
                   : searches                       ? searched_value(r)
                                                    : -way * infinity;
    std::vector<Vector> points = pinned_[r];
    if (points.empty() && beats(r, on_axes_[r].height, way * worst))
      points.push_back(on_axes_[r].xi);
    for (const Vector& xi : points) {
      auto sampled = std::make_unique<Sample>(subject_, x_, subject_.parameters(xi));
      if (const double value = sampled->value(row.requirement); way * value > way * worst) {
        worst = value;
        worst_[r] = std::move(sampled);
      }
    }
    return worst;
  }

  /// A chance constraint where its surrogate says that it is worst.
  [[nodiscard]] double searched_value(std::size_t r) {
    const Row& row = rows_[r];
    Surrogate surrogate = chaos_.fit(spread_[row.requirement]);
    const double way = way_of(row);
    Vector xi = surrogate.highest_on_sphere(std::abs(row.beta), way);
    // A row that is far from its bound waits for `search_tails`.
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
  std::vector<RowMeasure> measures_;
  std::vector<std::vector<Vector>> pinned_;  ///< for each row, the points that `search_tails` found
  bool trusts_surrogates_ = true;

  // All for the last x:
  Vector x_;
  std::vector<std::unique_ptr<Sample>> samples_;  ///< at the nodes
  std::vector<std::unique_ptr<Sample>> worst_;    ///< for each row that was sampled
  std::vector<Vector> spread_;
  std::vector<TailPoint> on_axes_;
  CertaintyEquivalent equivalent_;
  std::vector<Vector> node_slopes_;
  std::optional<lp::Nonlinear::Values> values_;
  std::optional<lp::Nonlinear::Slopes> slopes_;
};

}  // namespace headrace::robust::detail
