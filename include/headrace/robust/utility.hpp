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

/// z, and its derivatives by the outcomes. The matrix of second derivatives is the diagonal
/// `bends`, plus `factor` times the product of `shared` with its transpose.
struct CertaintyEquivalent {
  /// z itself.
  double value = 0;
  /// Its derivative by each outcome.
  std::vector<double> slopes{};
  /// The diagonal part of its second derivatives.
  std::vector<double> bends{};
  /// The vector of the part of rank one.
  std::vector<double> shared{};
  /// The weight of the part of rank one.
  double factor = 0;
};

/// A utility of your own: a rising function, its two derivatives, and its inverse.
struct UtilityFunctions {
  /// U(f), which must be defined at every outcome.
  std::function<double(double)> value{};
  /// The first derivative of U, above zero.
  std::function<double(double)> slope{};
  /// The second derivative of U. Below zero, it is averse to risk.
  std::function<double(double)> bend{};
  /// The outcome that has a given utility.
  std::function<double(double)> inverse{};
};

/// An attitude to risk, which turns weighted outcomes into their certainty equivalent.
class Utility {
 public:
  /// Neutral to risk.
  Utility() : Utility{exponential(0)} {}

  /// U = e^(c f) / c. A negative c is averse to risk, a positive one seeks it, and 0 is neutral.
  /// @throws Error if `c` is not finite.
  [[nodiscard]] static Utility exponential(double c);

  /// z = mean - r variance, for comparison. It is close to `exponential(-2 r)`.
  /// @throws Error if `r` is not finite.
  [[nodiscard]] static Utility mean_variance(double r);

  /// A utility from copies of your own functions.
  /// @throws Error if one of the four is missing.
  [[nodiscard]] static Utility from(const UtilityFunctions& u);

  /// The certainty equivalent of outcomes whose weights add up to 1.
  /// @throws Error unless there are one or more outcomes with a weight each, and the result is
  /// finite.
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
/// @throws Error unless both are finite rises, and neither holds the other.
[[nodiscard]] double calibrate(Interval first, Interval second);

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/utility.ipp>
#endif
