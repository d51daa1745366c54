/// Forms that hold a whole table: all the pieces of a curve, and a mesh for a surface or a smooth
/// function.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/linearize/detail/smooth_mesh.hpp>
#include <headrace/linearize/detail/surface_forms.hpp>
#include <headrace/model/detail/lowering/piece_sets.hpp>

namespace headrace::detail {

/// The lines that earlier rounds added to each cell's mesh.
using MeshLines = std::map<int, std::array<std::vector<double>, 2>>;

class ExactForms final : public FormSource {
 public:
  ExactForms(const ModelData& data, Encoding encoding, MeshLines lines = {})
      : data_{data}, encoding_{encoding}, lines_{std::move(lines)} {}

  [[nodiscard]] std::optional<Encoding> encoding() const override { return encoding_; }
  [[nodiscard]] const SurfaceSupport* support() const override { return surface_support(); }

  [[nodiscard]] const Form& form(Cell cell, const SlotPlan& slot, const Form& planned,
                                 Pressure pressure) override {
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): it lives in its plan
    if (!planned.facets.empty() && slot.plan.admits_pieces(pressure)) return planned;
    if (const Form& line = slot.plan.form(Method::line); line.exact()) return line;
    const auto more = lines_.find(data_.index(cell));
    const auto [at, fresh] = forms_.try_emplace({&slot, more == lines_.end() ? -1 : more->first});
    if (!fresh) return at->second;
    const FunctionInUse& use = slot.plan.use();
    const bool smooth = use.function->is_smooth() || planned.counts;
    if (use.z_reach.width() == 0 && !smooth) return at->second = all_pieces(use);
    if (std::isinf(use.x_reach.width() + use.z_reach.width())) refuse_open_argument(data_, cell);
    const MeshLines::mapped_type added =
        more == lines_.end() ? MeshLines::mapped_type{} : more->second;
    return at->second = smooth ? smooth_mesh_form(use, added) : mesh_form(use, added);
  }

 private:
  /// Every point at which the table bends.
  [[nodiscard]] static Form all_pieces(const FunctionInUse& use) {
    const Polyline f = part_for_pieces(use.table().section(use.z_reach.lower), use.x_reach);
    Form form{.method = Method::piecewise,
              .pieces = {{f.x[0]}, {f.y[0]}},
              .z0 = use.z_reach.lower,
              .z_slope = use.z_rate(),
              .ordered = true};
    const double slack = LocalNoise{f}.least() / f.size();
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

}  // namespace headrace::detail
