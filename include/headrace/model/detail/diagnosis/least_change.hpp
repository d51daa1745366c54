/// The least change of a model's limits that makes room for a solution.
///
/// It starts from the relaxation, and linearizes again at each answer, in a shrinking box, until
/// the tables agree with it. There is no objective to gain on, so only that agreement is judged.
#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <headrace/lp/detail/slp.hpp>
#include <headrace/model/detail/diagnosis/findings.hpp>
#include <headrace/model/detail/modes/forms_at_point.hpp>
#include <headrace/model/detail/results/sizes.hpp>

namespace headrace::detail {

class LeastChange final : public lp::detail::SlpProblem {
 public:
  /// `analysis` is of a model with no objective, and `relaxation` is its outer relaxation.
  LeastChange(std::shared_ptr<const Analysis> analysis, ElasticLimits relaxation,
              lp::Session& session)
      : analysis_{std::move(analysis)},
        data_{analysis_->data()},
        session_{session},
        heights_{table_heights(data_)},
        limits_{std::move(relaxation)} {}

  /// Empty if it finds that nothing has to change, or that nothing helps.
  [[nodiscard]] std::vector<Finding> find() {
    lp::TrustRegion region{column_sizes(*analysis_, [](Cell) { return true; }), 1};
    if (lp::detail::run_slp(*this, std::move(region), 1) != lp::detail::SlpStop::converged)
      return {};
    std::vector<LimitRow> gave_way;
    for (std::size_t k = 0; k < answer_.shares.size(); ++k) {
      if (answer_.shares[k] > ElasticLimits::negligible_share)
        gave_way.push_back(limits_.items()[k]);
    }
    return describe_changes(data_, values_.truth, gave_way);
  }

  /// The limits as they were last linearized.
  [[nodiscard]] const ElasticLimits& limits() const { return limits_; }

 private:
  static constexpr int max_lps = 15;
  /// The error that a slot may keep, as a share of its size.
  static constexpr double tolerance = 1e-5;
  /// What is left of the box after each LP, from the third on.
  static constexpr double box_shrinkage = 0.4;

  // Rules give way first, and then bounds. A bound of zero is mostly a flow's direction, and an
  // equation of several terms mostly physics, so those give way only where nothing else helps.
  static constexpr double rule_weight = 1;
  static constexpr double bound_weight = 1.5;
  static constexpr double direction_weight = 1e4;
  static constexpr double equation_weight = 1e5;

  [[nodiscard]] double weight(const ModelLimit& limit) const {
    if (limit.kind == ModelLimit::Kind::constraint) {
      const bool equation =
          limit.bounds.width() == 0 && data_.constraints.terms(limit.constraint).size() > 1;
      return equation ? equation_weight : rule_weight;
    }
    const bool at_zero = limit.bounds.lower == 0 || limit.bounds.upper == 0;
    return limit.kind == ModelLimit::Kind::bounds && at_zero ? direction_weight : bound_weight;
  }

  [[nodiscard]] bool may_go_on() const override { return true; }

  [[nodiscard]] lp::detail::SlpStep solve(const lp::TrustRegion& region,
                                          double /*penalty*/) override {
    const bool first = ++lps_ == 1;
    if (!first) {
      limits_ = ElasticLimits{Lowering::run(
          analysis_, std::make_shared<FormsAtPoint>(data_, layout_, values_.truth, values_.truth),
          true)};
      layout_.remember(limits_.record());
    }
    ElasticLimits boxed = limits_;
    if (!first) region.restrict(boxed.problem(), columns_);
    std::vector<double> weights;
    weights.reserve(limits_.items().size());
    for (const LimitRow& item : limits_.items()) weights.push_back(weight(item.limit));
    answer_ = boxed.solve(session_, weights);
    if (!answer_.result.feasible) return {answer_.result.status};
    values_ = SlotValueReader{limits_.record(), answer_.result.values}.read();
    return {.from = first ? answer_.result.values : columns_, .to = answer_.result.values};
  }

  [[nodiscard]] lp::detail::Verdict judge(const lp::detail::Gains& /*gains*/) override {
    const bool exact =
        lps_ == 1
            ? limits_.record().exact()
            : worst_share(data_, error_shares(*analysis_, heights_, values_)).share <= tolerance;
    return exact || lps_ == max_lps ? lp::detail::Verdict::converged
                                    : lp::detail::Verdict::inaccurate;
  }

  void tighten(lp::TrustRegion& region, const lp::detail::SlpStep& /*step*/,
               const lp::detail::Gains& /*gains*/) const override {
    if (lps_ > 2) region.cap(std::pow(box_shrinkage, lps_ - 2));
  }

  void accept(const lp::TrustRegion& /*region*/) override { columns_ = answer_.result.values; }

  std::shared_ptr<const Analysis> analysis_;
  const ModelData& data_;
  lp::Session& session_;
  std::vector<double> heights_;
  LocalLayout layout_;
  std::vector<double> columns_;  ///< the centre of the box
  int lps_ = 0;

  // Of the last LP:
  ElasticLimits limits_;
  ElasticLimits::Answer answer_;
  SlotValues values_;
};

}  // namespace headrace::detail
