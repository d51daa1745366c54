/// Series that must lie together on one of several straight pieces, as flixopt defines them.
///
///     weights   start_k + end_k = active_k,   active_k binary
///     series    v = sum over k of start_k v_start,k + end_k v_end,k
///     choice    sum over k of active_k = 1, or = on where there is a zero point
///
/// Pieces may leave gaps, overlap, be single points and change with time. They are no function:
/// where two overlap, the optimizer picks.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/model/model.hpp>

namespace headrace {

/// One number for all steps, or one for each.
class PerStep {
 public:
  /// Takes one number for all steps.
  template <Number Value>
  PerStep(Value constant) : values_{static_cast<double>(constant)}, constant_{true} {}
  /// Takes a number for each step. Their count is checked when they are used.
  PerStep(std::vector<double> values) : values_{std::move(values)} {}

  /// Returns a number for each of `steps` steps. `name` is what an error calls them.
  /// @throws Error unless there is one finite number for each step.
  [[nodiscard]] std::vector<double> spread(const std::string& name, int steps) const;

 private:
  std::vector<double> values_;
  bool constant_ = false;
};

/// The values of one series at the two ends of one straight piece.
struct Piece {
  PerStep start;  ///< the value where the piece begins
  PerStep end;    ///< the value where it ends. It may equal `start`
};

/// One series, and its two ends on each piece.
struct Piecewise {
  AnySeries series{};           ///< the series that must lie on the pieces
  std::vector<Piece> pieces{};  ///< its ends on each piece. Linked series must have as many
};

/// The series that `Pieces` ties together, and whether they may be off.
struct PiecesOptions {
  std::string name{};  ///< the prefix of what it adds to the model. By default "pieces"
  std::vector<Piecewise> linked{};  ///< the series, which all lie at the same place on one piece
  bool zero_point = false;          ///< all the series may also be zero together
  std::optional<AnySeries> on{};    ///< your own on/off variable. It implies a zero point
};

/// The binaries and constraints that keep several series on one of their pieces at each step. The
/// object holds only handles, so it need not be kept.
class Pieces {
 public:
  /// Adds the variables and constraints to `model`. If it throws, the model is as it was.
  /// @throws Error if there is no series, one has no pieces or not as many as the others, an end is
  /// not a finite number for each step, or `on` can lie outside 0 to 1.
  Pieces(Model& model, const PiecesOptions& options);

  AnySeries on;                  ///< 1 on a piece, and 0 at the zero point
  std::vector<Variable> active;  ///< for each piece, 1 if it is the one

 private:
  void check(const Model& model, const PiecesOptions& options) const;

  void add_choice(Model& model, const PiecesOptions& options);

  void link(Model& model, const Piecewise& linked) const;

  std::string name_;
  std::vector<std::pair<Variable, Variable>> weights_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/pieces.ipp>
#endif
