/// A decision maker's attitude to risk, as the sure outcome that is as good as an uncertain one.
///
///     z = U^-1(E[U(f)])
///
/// Outcomes are maximized. Negate a cost.
#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>

namespace headrace::robust {

/// z, and its derivatives by the outcomes. The second is diag(`bends`) + `factor` `shared`
/// `shared`'.
struct CertaintyEquivalent {
  double value = 0;
  std::vector<double> slopes{};
  std::vector<double> bends{};
  std::vector<double> shared{};
  double factor = 0;
};

/// A utility of your own: a rising function, its two derivatives, and its inverse.
struct UtilityFunctions {
  std::function<double(double)> value{};
  std::function<double(double)> slope{};
  std::function<double(double)> bend{};
  std::function<double(double)> inverse{};
};

class Utility {
 public:
  /// Neutral to risk.
  Utility() : Utility{exponential(0)} {}

  /// U = e^(c f) / c. A negative c is averse to risk, and a positive one seeks it.
  [[nodiscard]] static Utility exponential(double c);

  /// z = mean - r variance, for comparison. It is close to `exponential(-2 r)`.
  [[nodiscard]] static Utility mean_variance(double r);

  [[nodiscard]] static Utility from(const UtilityFunctions& u);

  /// For outcomes whose weights add up to 1.
  [[nodiscard]] CertaintyEquivalent operator()(std::span<const double> outcomes,
                                               std::span<const double> weights) const;

 private:
  using Numbers = std::span<const double>;
  using Rule = std::function<CertaintyEquivalent(Numbers, Numbers)>;

  explicit Utility(Rule rule) : rule_{std::move(rule)} {}
  [[nodiscard]] static double mean(Numbers f, Numbers w);

  Rule rule_;
};

/// The c of an exponential utility to which a rise over `first` is worth as much as one over
/// `second`.
[[nodiscard]] double calibrate(Interval first, Interval second);

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/utility.ipp>
#endif
