/// The rounds that `Exact` runs.
///
/// Where a solution lands off a surface, the mesh gets lines through that point, and the model is
/// solved again. Every round gives a true bound.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include <headrace/lp/detail/answer.hpp>
#include <headrace/model/detail/modes/exact_forms.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/detail/results/sizes.hpp>
#include <headrace/model/detail/simulation/audit.hpp>
#include <headrace/model/exact.hpp>

namespace headrace::detail {

/// Where the mesh of a smooth function is to be split along one axis, besides at the solution:
/// wherever a point with a margin has weight.
[[nodiscard]] inline std::vector<double> splits_for_margins(const PieceSet& set,
                                                            const std::vector<double>& columns,
                                                            int axis, bool is_curve) {
  constexpr double least_weight = 1e-9;
  constexpr double towards_steep_knot = 0.02;  // of the way from it to the next point
  const Mesh& mesh = *set.form->mesh;
  const std::vector<double>& lines = mesh.lines(axis);
  std::vector<double> found;
  for (int k = 0; mesh.has_margins() && k < mesh.points(); ++k) {
    if (columns[set.first_column + k] < least_weight || mesh.margin(k).width() == 0) continue;
    const int i = mesh.line_of(axis, k);
    if (is_curve && i % 2 == 1) found.push_back(lines[i]);
    for (const int beside : {i - 1, i + 1}) {
      if ((!is_curve || i % 2 == 0) && beside >= 0 && beside < mesh.size(axis))
        found.push_back(std::lerp(lines[i], lines[beside], is_curve ? towards_steep_knot : 0.5));
    }
  }
  return found;
}

/// Puts lines through each point where a mesh is off by more than `tolerance`. Says if any is new.
inline bool split_meshes(const Outcome& outcome, const CellValues& shares, double tolerance,
                         MeshLines& lines) {
  constexpr double least_spacing = 1e-7;  // of two lines, as a share of the mesh's width
  constexpr double least_size =
      1e-3;  // the share of that width which counts near zero, for a formula
  const ModelData& data = outcome.record.data();
  bool any = false;
  for (const PieceSet& set : outcome.record.piece_sets) {
    if (!set.form->mesh || shares[data.index(set.cell)] <= tolerance) continue;
    const bool is_curve = data[set.cell].function->is_smooth() && set.form->mesh->size(1) == 1;
    for (const int axis : {0, 1}) {
      if (axis == 1 && (is_curve || data[set.cell].function->unit_curve() != nullptr)) break;
      const int argument = axis == 0 ? data[set.cell].x() : data[set.cell].z();
      const std::vector<double>& have = set.form->mesh->lines(axis);
      const Interval span{have.front(), have.back()};
      std::vector<double> wanted = splits_for_margins(set, outcome.result.values, axis, is_curve);
      wanted.push_back(
          span.clamp(value_at(data, outcome.slot_values.truth, {argument, set.cell.step})));
      // The middle of a curve's chord is in the mesh, but is no knot yet.
      std::vector<double> knots;
      for (int i = 0; i < std::ssize(have); ++i) {
        if (!is_curve || i % 2 == 0) knots.push_back(have[i]);
      }
      for (const double at : wanted) {
        const double least =
            least_spacing *
            (data[set.cell].function->is_table()
                 ? span.width()
                 : (std::min)(span.width(), (std::max)(std::abs(at), least_size * span.width())));
        if (std::any_of(knots.begin(), knots.end(),
                        [&](double line) { return std::abs(line - at) <= least; }))
          continue;
        knots.push_back(at);
        lines[data.index(set.cell)][axis].push_back(at);
        any = true;
      }
    }
  }
  return any;
}

/// Takes back the status and the bound if a formula's mesh is so high, beside the values that
/// matter, that a solver's own errors are larger.
[[nodiscard]] inline std::shared_ptr<Outcome> unless_too_high(std::shared_ptr<Outcome> outcome,
                                                              const std::vector<double>& heights) {
  constexpr double most_sizes_in_height = 1e9;
  const ModelData& data = outcome->record.data();
  const std::vector<double> sizes =
      slot_sizes(*outcome->record.analysis, heights, outcome->slot_values.truth);
  for (const PieceSet& set : outcome->record.piece_sets) {
    const int q = set.cell.quantity;
    if (!set.form->mesh || data[set.cell].function->is_table() ||
        heights[q] <= most_sizes_in_height * sizes[q])
      continue;
    outcome->result.status = Status::stalled;
    outcome->result.bound = data.sign() * infinity;
    outcome->result.message = formatted(
        "{} can change by {} within its bounds, and its size here is only {}. No solver is exact "
        "across that, so this is not shown to be optimal. Tighten the bounds of the variables in "
        "it, or solve with hr::Refine.",
        data.name(set.cell), show(heights[q], {}, 3), show(sizes[q], {}, 3));
    break;
  }
  return outcome;
}

/// A solver that loses the narrow pieces of a split mesh in one encoding may well hold them in
/// another.
[[nodiscard]] inline std::shared_ptr<Outcome> solve_round(
    const std::shared_ptr<const Analysis>& analysis, lp::Session& session, Encoding encoding,
    const MeshLines& lines) {
  const auto solve = [&](Encoding chosen) {
    return solve_lowered(session, Lowering::run(analysis, std::make_shared<ExactForms>(
                                                              analysis->data(), chosen, lines)));
  };
  try {
    return solve(encoding);
  } catch (const SolverError&) {
    if (lines.empty()) throw;
    return solve(encoding == Encoding::incremental ? Encoding::convex_combination
                                                   : Encoding::incremental);
  }
}

[[nodiscard]] inline std::shared_ptr<Outcome> solve_exactly(
    const std::shared_ptr<const Analysis>& analysis, lp::Session& session, const Exact& options) {
  if (!(options.tolerance > 0 && options.tolerance <= 1))
    fail("exact: tolerance is {}. Give a share above 0 and at most 1.", options.tolerance);
  if (!(options.seconds >= 0)) fail("exact: seconds is {}. Give zero or more.", options.seconds);
  if (options.max_rounds < 1) fail("exact: max_rounds is {}. Give 1 or more.", options.max_rounds);
  const ModelData& data = analysis->data();
  const std::vector<double> heights = table_heights(data);
  const double sign = data.sign();
  const auto earned = [&](const Outcome& of) {
    return sign * total(data, of.slot_values.truth, data.objective.at(0));
  };
  const auto started = std::chrono::steady_clock::now();
  MeshLines lines;
  std::shared_ptr<Outcome> kept;  // the best that truly holds, or else the latest
  bool kept_holds = false;
  double bound = infinity;
  for (int round = 1;; ++round) {
    std::shared_ptr<Outcome> next = solve_round(analysis, session, options.encoding, lines);
    const Status status = next->result.status;
    next->lp_solves = round;
    bound = (std::min)(bound, sign * next->result.bound);
    if (!next->result.feasible && (!kept || !lp::detail::is_limit(status))) return next;
    if (next->result.feasible) {
      const CellValues shares = error_shares(*analysis, heights, next->slot_values);
      const bool exact = worst_share(data, shares).share <= options.tolerance;
      if (exact && (status == Status::optimal || round == 1)) return unless_too_high(next, heights);
      const bool holds = Audit::run(data, next->slot_values.truth, options.tolerance).empty();
      if (!kept_holds || (holds && earned(*next) > earned(*kept))) kept = next;
      kept_holds = kept_holds || holds;
      const bool in_time =
          std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() <
          options.seconds;
      if (status == Status::optimal && in_time && round < options.max_rounds &&
          split_meshes(*next, shares, options.tolerance, lines))
        continue;
      if (status == Status::optimal)
        next->result.status = in_time ? Status::iteration_limit : Status::time_limit;
    }
    const RelativeError worst =
        worst_share(data, error_shares(*analysis, heights, kept->slot_values));
    kept->lp_solves = round;
    kept->result.status = next->result.status;
    kept->result.bound = sign * bound;
    kept->result.message = formatted(
        "Stopped after {} round(s). In the best schedule so far, {} is off by {:.2g} of its size. "
        "The bound holds. Raise the limits or the tolerance, or refine from this solution.",
        round, data.name(worst.cell), worst.share);
    return unless_too_high(kept, heights);
  }
}

/// A formula whose mesh is so wide, beside its argument, that the weights which matter are near a
/// solver's tolerance.
[[nodiscard]] inline std::optional<Cell> far_bounded_formula(const Outcome& outcome) {
  constexpr double most_sizes_in_width = 1e4;
  const ModelData& data = outcome.record.data();
  for (const PieceSet& set : outcome.record.piece_sets) {
    const Quantity& slot = data[set.cell];
    if (!set.form->mesh || !slot.function->is_smooth()) continue;
    for (int axis = 0; axis < std::ssize(slot.sources); ++axis) {
      const std::vector<double>& lines = set.form->mesh->lines(axis);
      if (lines.back() - lines.front() >
          most_sizes_in_width * argument_size(data, outcome.slot_values.truth, slot, axis))
        return set.cell;
    }
  }
  return std::nullopt;
}

}  // namespace headrace::detail
