/// What is worked out once before a model is linearized: the order of its slots, the values that
/// are known, the column of each variable, and a plan for each table.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include <headrace/linearize/encoding.hpp>
#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/limits.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <headrace/model/detail/storage/store.hpp>

namespace headrace::detail {

struct LoweringRecord;

struct SurfaceSupport : SurfaceForms {
  /// Adds the rows and binaries that keep a set of pieces in order.
  void (*keep_in_order)(LoweringRecord&, lp::Problem&, int set, Encoding) = nullptr;
};

/// A plan, and the quantities that are its arguments. For a curve of a curve, the inner one's.
struct SlotPlan {
  SlotPlan(FunctionInUse use, const Quantity& slot, int of_x, int of_z, bool approximate,
           const SurfaceForms* surfaces)
      : plan{std::move(use), slot.options, slot.name, surfaces},
        x{of_x},
        z{of_z},
        approximate_argument{approximate} {}

  Plan plan;
  int x = 0;
  int z = 0;
  bool approximate_argument = false;  ///< whether x has a table in it
};

class Analysis {
 public:
  explicit Analysis(std::shared_ptr<const ModelData> model)
      : data_{std::move(model)},
        order_{*data_},
        known_{known_values(*data_, order_)},
        ranges_{*data_},
        layout_(data_->quantities.size()),
        slots_(data_->quantities.size()) {
    for (int q = 0; q < data_->size(); ++q) {
      const Quantity& quantity = data_->quantities[q];
      layout_[q].first_cell = quantity.first_cell;
      if (quantity.kind == Kind::variable) {
        layout_[q] = {quantity.first_cell, columns_, quantity.inputs.empty()};
        columns_ += quantity.length;
      } else if (quantity.kind == Kind::function) {
        ranges_.sampling(quantity, [&] { plan_slot(q); });
      }
    }
  }

  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;
  ~Analysis() = default;

  [[nodiscard]] const ModelData& data() const { return *data_; }
  [[nodiscard]] const Order& order() const { return order_; }
  [[nodiscard]] const CellValues& known() const { return known_; }

  /// Whether a decision can change a cell.
  [[nodiscard]] bool moves(Cell cell) const {
    return !data_->is_past(cell) && !is_known(known_[data_->index(cell)]);
  }

  /// What the innermost loop needs of a quantity.
  struct Layout {
    int first_cell = 0;
    int first_column = -1;  ///< the variables take the first columns, one after another
    bool all_free = false;  ///< a variable with no input at any step
  };

  [[nodiscard]] const Layout& layout(int quantity) const { return layout_[quantity]; }
  [[nodiscard]] int first_column(int quantity) const { return layout_[quantity].first_column; }
  [[nodiscard]] int variable_columns() const { return columns_; }

  /// The plan for a table cell whose value is not known.
  [[nodiscard]] const SlotPlan& plan(Cell cell) const {
    const SlotPlans& slot = slots_[cell.quantity];
    return slot.by_step.empty() ? *slot.general : *slot.by_step[cell.step + 1];
  }

  /// What the rows of a slot's outline cover of its x, which is axis 0, or of its z.
  [[nodiscard]] Interval rows(int slot, int axis) const {
    const Table& table = slots_[slot].use.table();
    return axis == 0 ? table.x_span() : table.z_span();
  }

  /// A slot's own function, and what its arguments can be at any step.
  [[nodiscard]] const FunctionInUse& use(int slot) const { return slots_[slot].use; }

  /// The sides of a slot's table that the bounds of its x and of its z do not keep already.
  [[nodiscard]] std::pair<Interval, Interval> table_limits(Cell slot) const {
    const SlotPlans& plans = slots_[slot.quantity];
    return slot.step < 0 ? plans.start_limits : plans.limits;
  }

  /// The true value of each cell, given those of the variables' columns.
  [[nodiscard]] CellValues true_values(const std::vector<double>& columns) const {
    CellValues values = known_;
    for (int q = 0; q < data_->size(); ++q) {
      const Quantity& quantity = data_->quantities[q];
      if (quantity.kind != Kind::variable) continue;
      std::copy_n(columns.begin() + first_column(q), quantity.length,
                  values.begin() + quantity.first_cell);
    }
    evaluate(*data_, order_, values);
    return values;
  }

 private:
  struct SlotPlans {
    FunctionInUse use{};
    const SlotPlan* general = nullptr;
    std::vector<const SlotPlan*> by_step{};  ///< from step -1, and only if they differ
    std::pair<Interval, Interval> limits{};
    std::pair<Interval, Interval> start_limits{};
  };

  [[nodiscard]] Interval unkept(Cell argument, Interval domain) {
    const Interval range = ranges_.at(argument);
    const double slack = rounding_slack(domain);
    return {range.lower < domain.lower - slack ? domain.lower : -infinity,
            range.upper > domain.upper + slack ? domain.upper : infinity};
  }

  const SlotPlan* keep(FunctionInUse use, const Quantity& slot, int x, int z) {
    plans_.push_back(std::make_unique<SlotPlan>(std::move(use), slot, x, z, ranges_[x].holds_table,
                                                data_->surfaces));
    return plans_.back().get();
  }

  /// A curve of a curve is composed, unless either has points, a range or inputs that would be
  /// lost.
  const SlotPlan* composed_plan(const Quantity& slot, const FunctionInUse& use) {
    const Quantity& inner = data_->quantities[slot.x()];
    const LpParam& points = slot.options.points;
    const bool pointed = points.tangent || points.line || !points.piecewise.empty();
    const auto is_curve = [](const Quantity& of) {
      return of.kind == Kind::function && of.function->is_table() && !of.function->is_surface();
    };
    if (!is_curve(slot) || !is_curve(inner) || !inner.inputs.empty() || pointed ||
        slot.options.range != Interval{} || inner.options.range != Interval{}) {
      return keep(use, slot, slot.x(), slot.z());
    }
    const SlotPlan& base = *slots_[slot.x()].general;
    const FunctionInUse& under = base.plan.use();
    const Polyline f = use.table().section(0);
    const Polyline g = under.table().section(0);
    Interval reach = nowhere;
    for (const Interval part : where(g, under.x_reach, slot.function->x_domain()))
      reach = hull(reach, part);
    if (!(reach.width() > 0)) return keep(use, slot, slot.x(), slot.z());

    // The rows span what the two tables cover, since automatic points are chosen within them.
    Polyline both = compose(f, g).clip(reach);
    const Shape shape = composed_shape(slot.shape, f.clip(use.x_reach).trend(), under.shape);
    return keep(outlined({make_curve(std::move(both.x), std::move(both.y), {Beyond::extend}),
                          shape,
                          reach,
                          {0, 0}},
                         slot.options),
                slot, base.x, base.x);
  }

  [[nodiscard]] std::pair<Interval, Interval> limits_at(const Quantity& slot, int step) {
    return {unkept({slot.x(), step}, slot.function->x_domain()),
            unkept({slot.z(), step}, slot.function->z_domain())};
  }

  /// A varied initial value may reach further than the later ones, to where the tag is not true.
  [[nodiscard]] FunctionInUse use_at_start(const Quantity& slot, const FunctionInUse& later) {
    FunctionInUse use = outlined(ranges_.in_use_at_start(slot), slot.options);
    const ShapeOptions where{intersection(use.x_reach, slot.options.range), use.z_reach,
                             slot.options.curvature_tolerance};
    if ((use.x_reach != later.x_reach || use.z_reach != later.z_reach) &&
        violation(use.table(), use.shape, where, slot.name).worst.points > 0)
      use.shape = Shape::nonconvex;
    return use;
  }

  /// Slots are planned in the order of their making, so a slot's table arguments come before it.
  void plan_slot(int q) {
    const Quantity& slot = data_->quantities[q];
    const FunctionInUse use = checked(ranges_.in_use(slot), slot.options, data_->labels_of(slot));
    const auto known = [&](int source, int t) { return value_at(*data_, known_, {source, t}); };

    SlotPlans& plans = slots_[q];

    plans.use = use;
    plans.general = composed_plan(slot, use);
    plans.limits = limits_at(slot, 0);
    if (slot.start != Start::given) plans.start_limits = limits_at(slot, -1);

    const SlotPlan* last = nullptr;
    for (const int t : slot.steps()) {
      const double x = known(slot.x(), t);
      const double z = known(slot.z(), t);
      if (is_known(slot.input(t)) || (t >= 0 && !is_known(x) && !is_known(z))) continue;
      if (has_table_ends(*data_, {q, t})) check_arguments(*data_, {q, t}, x, z);
      if (is_known(known(q, t)) || (slot.function->unit_curve() != nullptr && t >= 0)) continue;

      FunctionInUse narrowed = t < 0 ? use_at_start(slot, use) : use;
      if (is_known(x)) narrowed.x_reach = {x, x};
      if (is_known(z) && slot.function->facets().empty()) narrowed.z_reach = {z, z};
      if (last == nullptr || last->plan.use().x_reach != narrowed.x_reach ||
          last->plan.use().z_reach != narrowed.z_reach ||
          last->plan.use().shape != narrowed.shape) {
        last = keep(outlined(std::move(narrowed), slot.options), slot, slot.x(), slot.z());
      }
      if (plans.by_step.empty()) plans.by_step = std::vector(slot.length + 1, plans.general);
      plans.by_step[t + 1] = last;
    }
  }

  std::shared_ptr<const ModelData> data_;
  Order order_;
  CellValues known_;
  Ranges ranges_;
  std::vector<Layout> layout_;
  int columns_ = 0;
  std::vector<SlotPlans> slots_;
  std::vector<std::unique_ptr<SlotPlan>> plans_;
};

/// The analysis of a model as it stands now.
template <std::same_as<Model> M>
[[nodiscard]] inline std::shared_ptr<const Analysis> analyse(const M& model) {
  return std::make_shared<const Analysis>(Access::prepared(model));
}

}  // namespace headrace::detail
