/// A smooth problem, as the loop of successive LPs takes it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include <headrace/lp/detail/elastic.hpp>
#include <headrace/lp/detail/slp.hpp>
#include <headrace/lp/nonlinear.hpp>

namespace headrace::lp::detail {

class SmoothSlp final : public SlpProblem {
 public:
  /// The problem and the session must outlive it.
  SmoothSlp(const Nonlinear& problem, Session& session, double tolerance, int max_iterations)
      : problem_{problem},
        session_{session},
        tolerance_{tolerance},
        max_iterations_{max_iterations},
        here_{point_at(problem.start)},
        slopes_{problem.slopes(here_.x)},
        sizes_{column_sizes()} {
    for (std::size_t j = 0; j < sizes_.size(); ++j)
      objective_scale_ += std::abs(slopes_.objective[j]) * sizes_[j];
  }

  [[nodiscard]] NonlinearResult run() {
    const SlpStop stop = run_slp(*this, TrustRegion{sizes_, 1}, restart_radius);
    if (stop == SlpStop::converged) {
      const bool stay = actual_gain_ < 0 && holds(here_.violations);
      return {Status::optimal, (stay ? here_ : next_).x, iterations_};
    }
    if (stop == SlpStop::infeasible) return {Status::infeasible, next_.x, iterations_};
    if (stop == SlpStop::lp_failed) return {lp_status_, here_.x, iterations_};
    return {ran_away_ ? Status::unbounded : Status::iteration_limit, here_.x, iterations_};
  }

 private:
  static constexpr double restart_radius = 0.25;
  /// A row holds if it is broken by no more than this share of its size.
  static constexpr double feasibility_tolerance = 1e-8;
  /// A point that has moved by this many times its columns' sizes is on its way to infinity.
  static constexpr double runaway_length = 1e12;
  /// A wider range stands for none.
  static constexpr double widest_range = 1e15;
  /// What keeps the scale of a flat objective above zero.
  static constexpr double least_scale = 1e-9;
  /// An objective near zero counts as this share of its scale.
  static constexpr double objective_floor = 1e-3;
  /// The share of the objective's scale that the rows together weigh at the least.
  static constexpr double least_weights = 0.01;
  /// The share of its price that stands in for a row's dual, where the solver gives none.
  static constexpr double assumed_dual = 0.1;
  /// The share of a step that is left once only its error has to fall.
  static constexpr double radius_when_settled = 0.3;

  struct Point {
    std::vector<double> x{};
    Nonlinear::Values values{};
    std::vector<double> violations{};  ///< of each row, as a share
  };

  [[nodiscard]] bool may_go_on() const override {
    return iterations_ < max_iterations_ && !ran_away_;
  }

  [[nodiscard]] SlpStep solve(const TrustRegion& region, double penalty) override {
    ++iterations_;
    const double price = penalty * objective_scale_;
    Problem linear = linearized();
    region.restrict(linear, here_.x);
    std::vector<PenalizedRow> rows(linear.rows());
    for (int i = 0; i < linear.rows(); ++i) rows[i] = {i, price / problem_.row_sizes[i]};
    const Elastic elastic{linear, rows};
    Result result = session_.solve(std::move(linear));
    lp_status_ = result.status;
    if (result.status != Status::optimal) return {result.status};

    slacks_ = elastic.strip(result);
    duals_.clear();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      slacks_[i] /= problem_.row_sizes[i];
      duals_.push_back(result.has_duals ? std::abs(result.duals[i]) * problem_.row_sizes[i]
                                        : assumed_dual * price);
    }
    next_ = point_at(std::move(result.values));
    // Measured from the current point, a small gain keeps its digits beside a large objective.
    return {.from = here_.x,
            .to = next_.x,
            .current = {0, here_.violations},
            .predicted = {result.objective, slacks_},
            .actual = {next_.values.objective - here_.values.objective, next_.violations},
            .duals = duals_,
            .least_weight = least_weights * objective_scale_ /
                            static_cast<double>(std::max<std::size_t>(1, rows.size()))};
  }

  [[nodiscard]] Verdict judge(const Gains& gains) override {
    actual_gain_ = gains.actual;
    const double size =
        std::abs(here_.values.objective) + objective_floor * objective_scale_ + gains.penalty;
    if (gains.predicted > tolerance_ * size) return Verdict::improving;
    if (holds(next_.violations)) return Verdict::converged;
    return holds(slacks_) ? Verdict::inaccurate : Verdict::infeasible;
  }

  void tighten(TrustRegion& region, const SlpStep& step, const Gains& /*gains*/) const override {
    region.accept(step.from, step.to);
    region.reject(step.from, step.to, radius_when_settled);
  }

  void accept(const TrustRegion& region) override {
    std::swap(here_, next_);
    ran_away_ = region.length(problem_.start, here_.x) > runaway_length;
    if (!ran_away_) slopes_ = problem_.slopes(here_.x);
  }

  [[nodiscard]] static bool holds(const std::vector<double>& violations) {
    return std::all_of(violations.begin(), violations.end(),
                       [](double share) { return share <= feasibility_tolerance; });
  }

  [[nodiscard]] Point point_at(std::vector<double> x) const {
    Point point{std::move(x)};
    point.values = problem_.values(point.x);
    for (std::size_t i = 0; i < point.values.rows.size(); ++i) {
      const double value = point.values.rows[i];
      point.violations.push_back(std::abs(value - problem_.row_bounds[i].clamp(value)) /
                                 problem_.row_sizes[i]);
    }
    return point;
  }

  /// A column with no range of its own takes the widest of the others.
  [[nodiscard]] std::vector<double> column_sizes() const {
    double widest = 0;
    std::vector<double> sizes;
    sizes.reserve(problem_.bounds.size());
    for (const Interval bounds : problem_.bounds)
      widest = (std::max)(widest,
                          sizes.emplace_back(bounds.width() < widest_range ? bounds.width() : 0));
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (sizes[j] == 0)
        sizes[j] = (std::max)(widest > 0 ? widest : 1, std::abs(problem_.start[j]));
    }
    return sizes;
  }

  /// Its objective is the gain over the current point.
  [[nodiscard]] Problem linearized() const {
    Problem linear{.sense = Sense::maximize,
                   .offset = -std::inner_product(slopes_.objective.begin(), slopes_.objective.end(),
                                                 here_.x.begin(), 0.0)};
    for (std::size_t j = 0; j < here_.x.size(); ++j)
      linear.add_column(problem_.bounds[j], slopes_.objective[j]);
    for (std::size_t i = 0; i < slopes_.rows.size(); ++i) {
      double constant = here_.values.rows[i];
      for (const Entry& entry : slopes_.rows[i]) {
        linear.add_entry(entry.column, entry.value);
        constant -= entry.value * here_.x[entry.column];
      }
      linear.close_row(
          {problem_.row_bounds[i].lower - constant, problem_.row_bounds[i].upper - constant});
    }
    return linear;
  }

  const Nonlinear& problem_;
  Session& session_;
  double tolerance_;
  int max_iterations_;
  Point here_;
  Nonlinear::Slopes slopes_;  ///< at `here_`
  std::vector<double> sizes_;
  double objective_scale_ = least_scale;
  int iterations_ = 0;
  bool ran_away_ = false;

  // Of the last LP:
  Status lp_status_ = Status::optimal;
  Point next_;
  std::vector<double> slacks_;  ///< how far each row gave way, as a share
  std::vector<double> duals_;   ///< for that share
  double actual_gain_ = 0;
};

}  // namespace headrace::lp::detail
