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
  template <Number Value>
  PerStep(Value constant) : values_{static_cast<double>(constant)}, constant_{true} {}
  PerStep(std::vector<double> values) : values_{std::move(values)} {}

  /// Throws unless there is a finite number for each of `steps`.
  [[nodiscard]] std::vector<double> spread(const std::string& name, int steps) const;

 private:
  std::vector<double> values_;
  bool constant_ = false;
};

struct Piece {
  PerStep start;
  PerStep end;
};

/// One series, and its two ends on each piece.
struct Piecewise {
  AnySeries series{};
  std::vector<Piece> pieces{};
};

struct PiecesOptions {
  std::string name{};
  std::vector<Piecewise> linked{};  ///< they share one set of weights
  bool zero_point = false;          ///< all the series may also be zero together
  std::optional<AnySeries> on{};    ///< your own on/off variable. It implies a zero point
};

class Pieces {
 public:
  /// If it throws, the model is as it was.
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
