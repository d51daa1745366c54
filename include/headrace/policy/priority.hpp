/// One rank of an operating policy: its goals, and how they are weighed against each other.
///
/// A goal g >= b becomes g >= L + s (b - L), with a satisfaction s from 0 to 1. L is the limit that
/// a higher priority has frozen on the same left side, or else the bound of g. With neither, b - L
/// is the size of b, and g may fall below L.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <headrace/model/model.hpp>

namespace headrace {

/// What a priority maximizes.
enum class Weighing : std::uint8_t {
  summation,         ///< the sum of the satisfactions, or of their rewards
  single_maximin,    ///< the lowest satisfaction
  repeated_maximin,  ///< the lowest, then the lowest of the others, and so on
};

/// How one priority weighs its goals, and how firmly it holds what it reaches.
struct PriorityOptions {
  Weighing weighing = Weighing::repeated_maximin;  ///< how a shortfall is shared among the goals

  /// The reward for each satisfaction from 0 to 1. It must be concave, and implies summation.
  std::optional<Curve<Concave>> reward{};

  /// The satisfaction that lower priorities may take back. For an objective, a share of its
  /// optimum.
  double relaxation = 0;
};

/// The options of one goal.
struct GoalOptions {
  std::string label{};  ///< what reports call the goal. By default, the priority's name

  /// The miss at which satisfaction is zero, in place of the distance to the bound. It is a hard
  /// limit.
  std::optional<double> max_shortfall{};
};

namespace detail {

/// `expression >= target`. A goal from above is stored as its negative.
struct Goal {
  DynamicSum expression{};
  double target = 0;
  bool mirrored = false;
  GoalOptions options{};
};

}  // namespace detail

/// A named set of goals of equal rank. Get one from `Policy::priority`.
class Priority {
 public:
  /// Makes a priority with no goals.
  /// @throws Error if the name is empty, the relaxation is not from 0 to 1, or the reward is not a
  /// concave, rising curve from satisfaction 0 to 1.
  Priority(std::string name, PriorityOptions options);

  /// Adds a goal, and returns this priority. An equality, or `between`, adds two goals.
  /// @throws Error if this is an objective, the limits are crossed or NaN, or `max_shortfall` is
  /// not finite and above zero.
  template <Expression E, Pressure Push>
  Priority& add(const Constraint<E, Push>& constraint, GoalOptions options = {}) {
    assert_can_work<E, Push>();
    if (options.label.empty()) options.label = name_;
    const auto [lower, upper] = constraint.bounds;
    if (objective_)
      detail::fail("{} is an objective, and takes no goals. Add another priority.", name_);
    if (!(lower < infinity && upper > -infinity && lower <= upper)) {
      detail::fail("{}: its limits are {} to {}. Give numbers, the lower one first.", options.label,
                   lower, upper);
    }
    if (options.max_shortfall &&
        !(*options.max_shortfall > 0 && *options.max_shortfall < infinity)) {
      detail::fail("{}: max_shortfall is {}. Give a finite number above zero.", options.label,
                   *options.max_shortfall);
    }
    const DynamicSum expression = constraint.expression;
    if (lower > -infinity) goals_.push_back({expression, lower, false, options});
    if (upper < infinity) goals_.push_back({-expression, -upper, true, options});
    return *this;
  }

  /// The name under which it is reported.
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Its options. If they have a reward, `weighing` reads `summation`, whatever was given.
  [[nodiscard]] const PriorityOptions& options() const { return options_; }

  /// Whether `Policy::maximize` or `minimize` made it. It then takes no goals.
  [[nodiscard]] bool is_objective() const { return objective_; }

 private:
  friend class Policy;
  friend struct detail::Access;

  std::string name_;
  PriorityOptions options_;
  std::vector<detail::Goal> goals_;  ///< an objective is one goal with no target
  bool objective_ = false;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/policy/detail/priority.ipp>
#endif
