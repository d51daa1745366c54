/// What the stages after one are worth, as a function of the state that it leaves.
///
///     const auto future = hr::sddp::FutureValue::load("year.policy", 17);  // after week 17
///     model.maximize(revenue);
///     future.add_to(model);
///
/// It is the highest of the policy's cuts, so it is good near the states that training visited.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <headrace/model/model.hpp>

namespace headrace::sddp {

namespace detail {
struct Ending;
}  // namespace detail

/// A number or an expression for each state, by its name, that a model has no series for.
using GivenStates = std::map<std::string, DynamicSum>;

/// The cuts that value the state which one stage leaves, in the money of that stage. It is
/// immutable and cheap to copy, and outlives its planner.
class FutureValue {
 public:
  // There is no move, so that none is ever left hollow.
  FutureValue(const FutureValue&) = default;
  FutureValue& operator=(const FutureValue&) = default;
  ~FutureValue() = default;

  /// Reads the cuts that follow `stage` from a file that `Planner::save` wrote. If the stage has
  /// several Markov states, name one.
  /// @throws Error if the file is no policy, or has no such stage, state or cuts.
  [[nodiscard]] static FutureValue load(const std::filesystem::path& path, int stage,
                                        std::optional<int> markov_state = {});

  /// The name of each state, in the order in which the other members take and return them.
  [[nodiscard]] std::vector<std::string> state_names() const;

  /// The cost of the later stages, or their profit if they maximize. It is infinitely bad at a
  /// state from which they are known to have no solution. The states that look-backs add may be
  /// left out.
  /// @throws Error if the state has too few values or too many, or one is not finite.
  [[nodiscard]] double operator()(const std::vector<double>& state) const;

  /// What one more unit of each of the given states saves or earns there.
  /// @throws Error if the state has too few values or too many, or one is not finite.
  [[nodiscard]] std::vector<double> water_values(const std::vector<double>& state) const;

  /// Adds it to a model's objective, at the state in which that model ends, and keeps the model out
  /// of the states that have no solution. Each state is the series of the same name, unless it is
  /// `given`. Returns what the objective has gained, for reading it from a solution.
  /// @throws Error if the model has no objective yet, lacks a state, has it twice or in another
  /// unit, or a name in `given` is no state.
  DynamicSum add_to(Model& model, const GivenStates& given = {}) const;

 private:
  friend class Planner;
  friend class Stage;

  explicit FutureValue(std::shared_ptr<const detail::Ending> ending);

  /// The same as `add_to`, whatever the objective is.
  DynamicSum end(Model& model, const GivenStates& given) const;

  std::shared_ptr<const detail::Ending> ending_;
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/future_value.ipp>
#endif
