/// The one door to what the public classes hold that is not API.
///
/// The floors above `model/` open it only on their own classes. For all that is below them, they
/// use the public API.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

namespace headrace::detail {

template <class T>
concept Class = std::is_class_v<T>;

struct Access {
  /// Calls a private constructor.
  template <Class T, std::move_constructible... Arguments>
  [[nodiscard]] static T make(Arguments... arguments) {
    return T{std::move(arguments)...};
  }

  /// Which quantity or constraint a handle means.
  template <Class Handle>
  [[nodiscard]] static constexpr const auto& key(const Handle& handle) {
    return handle.key_;
  }

  /// Which cell a term means.
  template <Class Term>
  [[nodiscard]] static constexpr const auto& place(const Term& term) {
    return term.place_;
  }

  /// The callables of a smooth curve or surface.
  template <Class Smooth>
  [[nodiscard]] static const auto& callables(const Smooth& smooth) {
    return smooth.callables_;
  }

  /// The entries of a list of methods, or null.
  template <Class List>
  [[nodiscard]] static const auto* methods(const List& list) {
    return list.entries_.get();
  }

  /// The points of a curve or a surface.
  template <Class Table>
  [[nodiscard]] static const auto& table(const Table& table) {
    return table.table_;
  }

  template <Class Model>
  [[nodiscard]] static auto& store(Model& model) {
    return model.store_;
  }

  /// A model's data as it is to be linearized.
  template <Class Model>
  [[nodiscard]] static auto prepared(const Model& model) {
    return model.prepared();
  }

  template <Class Solution>
  [[nodiscard]] static const auto& outcome(const Solution& solution) {
    return *solution.outcome_;
  }

  template <Class Schedule>
  [[nodiscard]] static const auto& entries(const Schedule& schedule) {
    return schedule.entries_;
  }

  /// A simulation's model and its values.
  template <Class Simulation>
  [[nodiscard]] static auto replayed(const Simulation& simulation) {
    return std::pair{&simulation.data(), &simulation.cells()};
  }

  /// What a session calls before each solve.
  template <Class Session>
  [[nodiscard]] static auto& watcher(Session& session) {
    return session.watcher_;
  }

  /// What a session tries before its own ways to solve, or null.
  template <Class Session>
  [[nodiscard]] static auto& shortcut(Session& session) {
    return session.shortcut_;
  }

  /// Solves a problem whose numbers suit a solver as they are.
  template <Class Session, Class Problem>
  [[nodiscard]] static auto solve_unscaled(Session& session, Problem problem) {
    return session.solve_in_units(std::move(problem), {}, false);
  }

  /// The goals of a priority.
  template <Class Priority>
  [[nodiscard]] static const auto& goals(const Priority& priority) {
    return priority.goals_;
  }

  /// Ends the building of a stage, and takes its parts.
  template <Class Stage>
  [[nodiscard]] static auto finish(Stage& stage) {
    return stage.finish();
  }
};

}  // namespace headrace::detail
