/// Solves a model on its true tables, with binaries where order matters.
///
///     const hr::Solution solution = model.solve(hr::Cbc{}, hr::Exact{});
///
/// Curves are exact in one solve. A surface is curved within each cell of its grid, so it is first
/// relaxed to the hull of each cell's corners. Where a solution lands off the surface, the grid
/// gets lines through that point, and the model is solved again. Every round gives a true bound.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/model/audit.hpp>
#include <headrace/model/detail/modes/subproblem.hpp>

namespace headrace {

struct Exact {
  Encoding encoding = Encoding::incremental;
  double tolerance = 1e-6;  ///< the error allowed in a surface, as a share of its slot's size
  int max_rounds = 50;
  double seconds = infinity;  ///< no round starts after this long
};

namespace detail {

/// The lines that earlier rounds added to each cell's mesh.
using MeshLines = std::map<int, std::array<std::vector<double>, 2>>;

class ExactForms final : public FormSource {
 public:
  ExactForms(const ModelData& data, Encoding encoding, MeshLines lines = {})
      : data_{data}, encoding_{encoding}, lines_{std::move(lines)} {}

  [[nodiscard]] std::optional<Encoding> encoding() const override { return encoding_; }

  [[nodiscard]] const Form& form(Cell cell, const SlotPlan& slot, Method /*method*/,
                                 Pressure /*pressure*/) override {
    if (const Form& line = slot.plan.form(Method::line); line.exact()) return line;
    const auto more = lines_.find(data_.index(cell));
    const auto [at, fresh] = forms_.try_emplace({&slot, more == lines_.end() ? -1 : more->first});
    if (!fresh) return at->second;
    const TableInUse& use = slot.plan.use();
    if (use.z_reach.width() == 0) return at->second = all_pieces(use);
    if (std::isinf(use.x_reach.width() + use.z_reach.width())) refuse_open_argument(data_, cell);
    return at->second =
               mesh_form(use, more == lines_.end() ? MeshLines::mapped_type{} : more->second);
  }

 private:
  /// Every point at which the table bends.
  [[nodiscard]] static Form all_pieces(const TableInUse& use) {
    const Polyline f = use.table->section(use.z_reach.lower).clip(use.x_reach);
    Form form{.method = Method::piecewise,
              .pieces = {{f.x[0]}, {f.y[0]}},
              .z0 = use.z_reach.lower,
              .ordered = true};
    const double slack = noise(f) / f.size();
    for (int i = 1; i < f.segments(); ++i) {
      const Polyline chord{{form.pieces.x.back(), f.x[i + 1]}, {form.pieces.y.back(), f.y[i + 1]}};
      if (std::abs(chord(f.x[i]) - f.y[i]) > slack) form.pieces.add(f.x[i], f.y[i]);
    }
    form.pieces.add(f.x.back(), f.y.back());
    return form;
  }

  const ModelData& data_;
  Encoding encoding_;
  MeshLines lines_;
  std::map<std::pair<const SlotPlan*, int>, Form> forms_;
};

/// Puts lines through each point where a mesh is off by more than `tolerance`. Says if any is new.
inline bool split_meshes(const Outcome& outcome, const CellValues& shares, double tolerance,
                         MeshLines& lines) {
  const ModelData& data = outcome.record.data();
  bool any = false;
  for (const PieceSet& set : outcome.record.piece_sets) {
    if (!set.form->mesh || shares[data.index(set.cell)] <= tolerance) continue;
    for (const int axis : {0, 1}) {
      const int argument = axis == 0 ? data[set.cell].x() : data[set.cell].z();
      const std::vector<double>& have = set.form->mesh->lines(axis);
      const Interval span{have.front(), have.back()};
      const double at =
          span.clamp(outcome.slot_values.truth[data.index({argument, set.cell.step})]);
      if (std::any_of(have.begin(), have.end(),
                      [&](double line) { return std::abs(line - at) <= 1e-7 * span.width(); }))
        continue;
      lines[data.index(set.cell)][axis].push_back(at);
      any = true;
    }
  }
  return any;
}

[[nodiscard]] inline std::shared_ptr<Outcome> solve_exactly(
    const std::shared_ptr<const Analysis>& analysis, lp::Session& session, const Exact& options) {
  if (!(options.tolerance > 0 && options.tolerance <= 1))
    fail("exact: tolerance is {}. Give a share above 0 and at most 1.", options.tolerance);
  if (!(options.seconds >= 0)) fail("exact: seconds is {}. Give zero or more.", options.seconds);
  if (options.max_rounds < 1) fail("exact: max_rounds is {}. Give 1 or more.", options.max_rounds);
  const ModelData& data = analysis->data();
  const std::vector<double> heights = table_heights(data);
  const double sign = data.sense == lp::Sense::maximize ? 1 : -1;
  const auto earned = [&](const Outcome& of) {
    return sign * total(data, of.slot_values.truth, data.objective.at(0));
  };
  const auto started = std::chrono::steady_clock::now();
  MeshLines lines;
  std::shared_ptr<Outcome> kept;  // the best that truly holds, or else the latest
  bool kept_holds = false;
  double bound = infinity;
  for (int round = 1;; ++round) {
    std::shared_ptr<Outcome> next = solve_lowered(
        session,
        Lowering::run(analysis, std::make_shared<ExactForms>(data, options.encoding, lines)));
    const Status status = next->result.status;
    next->lp_solves = round;
    bound = std::min(bound, sign * next->result.bound);
    if (!next->result.feasible && (!kept || !lp::detail::is_limit(status))) return next;
    if (next->result.feasible) {
      const CellValues shares = error_shares(data, heights, next->slot_values);
      const bool exact = worst_share(data, shares).share <= options.tolerance;
      if (exact && (status == Status::optimal || round == 1)) return next;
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
    const RelativeError worst = worst_share(data, error_shares(data, heights, kept->slot_values));
    kept->lp_solves = round;
    kept->result.status = next->result.status;
    kept->result.bound = sign * bound;
    kept->result.message = fmt::format(
        "Stopped after {} round(s). In the best schedule so far, {} is off by {:.2g} of its size. "
        "The bound holds. Raise the limits or the tolerance, or refine from this solution.",
        round, data.name(worst.cell), worst.share);
    return kept;
  }
}

}  // namespace detail
}  // namespace headrace
