/// What a plant's planes are fitted from, and which planes suit a model as it stands.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/detail/machine.hpp>
#include <headrace/hydro/detail/plane_fit.hpp>
#include <headrace/hydro/tailwater.hpp>

namespace headrace::hydro::detail {

/// The series of a plant that its planes depend on.
struct PlantSeries {
  Variable turbine{};
  Variable storage{};
  AnySeries level{};  ///< the storage that a step's head is taken from
  AnySeries outflow{};
  AnySeries tailwater{};
  AnySeries head{};
  std::optional<AnySeries> base{};  ///< the tailwater's, if its method reads one
};

/// The options of a plant that its planes depend on.
struct PlantRatings {
  PowerMethod power{};
  std::optional<TailwaterOptions> tailwater{};
  double capacity = infinity;
  double end_share = 0.5;  ///< how much a step's end counts in its head, and not its start
  PlaneOptions planes{};
};

/// Planes, and the ranges that they were fitted over.
struct PlaneSet {
  Interval flow{};
  Interval storage{};
  double max_spill = 0;
  FittedPlanes fit{};
};

/// Keeps the planes that a plant was made with, and fits others where edits have outdated them.
class PlaneSource {
 public:
  PlaneSource(const River& river, const Reservoir& reservoir, std::string name,
              const PlantSeries& series, const PlantRatings& options)
      : name_{std::move(name)},
        series_{series},
        pool_{reservoir.pool_table.value()},
        tailwater_{options.tailwater.value()},
        wanted_{options.planes},
        capacity_{options.capacity} {
    if (const auto* table = std::get_if<PowerTable>(&options.power))
      table_ = table->table.table(name_);
    if (const auto* formula = std::get_if<PowerFormula>(&options.power))
      per_flow_and_head_ = river.units().power_per_flow_and_head() * formula->efficiency;
    const Model& model = river.model();
    first_.flow = flow_range(model);
    first_.storage = storage_range(model);
    if (first_.storage.empty() || wanted_.storage.empty())
      fail("{}.storage is {} to {}, where the reservoir cannot be. Give a range within its limits.",
           name_, wanted_.storage.lower, wanted_.storage.upper);
    first_.max_spill = wanted_.max_spill.value_or(first_.flow.upper);
    first_setting_ = usual_setting(model, kind_at(model, 0));
    first_.fit = fitted(first_, first_setting_);
  }

  /// Throws unless planes can be fitted with these options.
  static void check(const std::string& name, const PlantRatings& options) {
    if (!std::holds_alternative<PowerTable>(options.power) &&
        !std::holds_alternative<PowerFormula>(options.power))
      fail(
          "{}: they are fitted to power that depends on head. Give a PowerTable or a PowerFormula.",
          name);
    const PlaneOptions& wanted = options.planes;
    if (wanted.max_planes < 1)
      fail("{}.max_planes is {}. Give 1 or more.", name, wanted.max_planes);
    check_limit(name, "tolerance", wanted.tolerance);
    check_number(name, "max_spill", wanted.max_spill.value_or(0), {0, finite.upper},
                 "zero or more");
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const PlantSeries& series() const { return series_; }
  [[nodiscard]] const FittedPlanes& first() const { return first_.fit; }

  /// The planes of each step. Steps that share planes name the same set.
  struct ByStep {
    std::vector<PlaneSet> sets{};
    std::vector<std::size_t> set_of{};
  };

  /// Call it only on the copy that `before_linearizing` gives, where the model is complete.
  [[nodiscard]] ByStep planes_for(const Model& now) const {
    const auto kept_or = [](Interval kept, Interval range) {
      return range.empty() || kept.contains(range) ? kept : range;
    };
    PlaneSet set{kept_or(first_.flow, flow_range(now)),
                 kept_or(first_.storage, storage_range(now))};
    set.max_spill = (std::max)(first_.max_spill, wanted_.max_spill.value_or(set.flow.upper));
    const bool same_ranges = set.flow == first_.flow && set.storage == first_.storage;
    ByStep planes;
    std::map<Setting, std::size_t> known;
    for (const Setting& setting : settings(now)) {
      const auto [entry, is_new] = known.try_emplace(setting, planes.sets.size());
      planes.set_of.push_back(entry->second);
      if (!is_new) continue;
      set.fit = same_ranges && setting == first_setting_ ? first_.fit : fitted(set, setting);
      planes.sets.push_back(set);
    }
    return planes;
  }

 private:
  /// Given values that differ by step are rounded to this many levels, as each level takes a fit.
  static constexpr int most_levels = 9;

  /// Which series settles a step's head, beside the storage and the outflow.
  enum class Kind : char { base, tailwater, head };
  /// That series, and the value at which the fit takes it.
  using Setting = std::pair<Kind, double>;

  [[nodiscard]] Interval flow_range(const Model& model) const {
    const Interval flow = model.range(series_.turbine);
    if (table_)
      return intersection(flow, std::isinf(flow.width()) ? table_->x_span() : table_->x_domain());
    if (std::isinf(flow.width()))
      fail("{}: they need a limit on turbine flow. Give {} finite bounds.", name_,
           model.name(series_.turbine));
    return flow;
  }

  [[nodiscard]] Interval storage_range(const Model& model) const {
    const Interval storage = intersection(
        hull(model.range(series_.storage), model.range(series_.level)), wanted_.storage);
    return std::isinf(storage.width()) ? intersection(storage, pool_.span()) : storage;
  }

  [[nodiscard]] Kind kind_at(const Model& model, int t) const {
    if (model.is_given(series_.head[t])) return Kind::head;
    return tailwater_.input.present() || model.is_given(series_.tailwater[t]) ? Kind::tailwater
                                                                              : Kind::base;
  }

  [[nodiscard]] std::optional<AnySeries> series_of(Kind kind) const {
    if (kind == Kind::base) return series_.base;
    return kind == Kind::head ? series_.head : series_.tailwater;
  }

  [[nodiscard]] Setting usual_setting(const Model& model, Kind kind) const {
    const std::optional<AnySeries> series = series_of(kind);
    return {kind, series ? usual_value(model, *series) : 0};
  }

  [[nodiscard]] std::vector<Setting> settings(const Model& now) const {
    std::vector<Setting> all(now.timeline().size());
    for (const Kind kind : {Kind::base, Kind::tailwater, Kind::head}) {
      std::optional<Setting> usual;
      std::vector<int> given;
      for (const int t : now.steps()) {
        if (kind_at(now, t) != kind) continue;
        if (!usual) usual = usual_setting(now, kind);
        all[t] = *usual;
        if (kind != Kind::base && now.is_given(series_of(kind).value()[t])) given.push_back(t);
      }
      if (given.empty() || now.range(series_of(kind).value()).width() == 0) continue;
      const std::vector<double> levels = levels_at(now, series_of(kind).value(), given);
      for (std::size_t k = 0; k < given.size(); ++k) all[given[k]].second = levels[k];
    }
    return all;
  }

  /// The given values of a series at some steps, with no more than `most_levels` that differ.
  [[nodiscard]] static std::vector<double> levels_at(const Model& now, AnySeries series,
                                                     const std::vector<int>& steps) {
    std::vector<DynamicSum> terms;
    terms.reserve(steps.size());
    for (const int t : steps) terms.emplace_back(series[t]);
    std::vector<double> values;
    values.reserve(steps.size());
    for (const Inspection& term : now.inspect(terms)) values.push_back(term.range.middle());
    const std::set<double> distinct(values.begin(), values.end());
    if (std::ssize(distinct) <= most_levels) return values;
    const double least = *distinct.begin();
    const double spacing = (*distinct.rbegin() - least) / (most_levels - 1);
    for (double& value : values) value = least + spacing * std::round((value - least) / spacing);
    return values;
  }

  /// The tailwater that its method gives at an outflow that stays as it is.
  [[nodiscard]] double steady_tailwater(double outflow, double base) const {
    if (const auto* lookup = std::get_if<BaseValuePlusLookup>(&tailwater_.method)) {
      const Curve<Nonconvex>& curve = lookup->table.table("tailwater");
      return base + curve(curve.domain().clamp(outflow));
    }
    if (const auto* stages = std::get_if<StageFlowLookup>(&tailwater_.method)) {
      const Surface<Nonconvex>& table = stages->table.table("tailwater");
      return table(table.x_domain().clamp(outflow), table.z_domain().clamp(base));
    }
    if (const auto* c = std::get_if<CoefficientsTable>(&tailwater_.method)) {
      return (c->constant + (c->outflow + c->previous_outflow) * outflow +
              (c->base + c->previous_base) * base) /
             (1 - c->previous_tailwater);
    }
    return base;
  }

  [[nodiscard]] double head_at(const Place& at, Setting setting) const {
    const auto [kind, value] = setting;
    if (kind == Kind::head) return value;
    return pool_(pool_.domain().clamp(at[1])) -
           (kind == Kind::tailwater ? value : steady_tailwater(at[0] + at[2], value));
  }

  [[nodiscard]] FittedPlanes fitted(const PlaneSet& over, Setting setting) const {
    const auto power = [&](const Place& at) {
      const double head = head_at(at, setting);
      check_number(name_, "head", head, finite, "a tailwater that settles");
      return table_ ? (*table_)(at[0], table_->z_domain().clamp(head))
                    : per_flow_and_head_ * at[0] * head;
    };
    return PlaneFit::run(power, {over.flow, over.storage, Interval{0, over.max_spill}}, capacity_,
                         wanted_);
  }

  std::string name_;
  PlantSeries series_;
  Curve<Nonconvex> pool_;
  TailwaterOptions tailwater_;
  PlaneOptions wanted_;
  double capacity_;
  std::optional<Surface<Nonconvex>> table_;  ///< of power, or else the formula is used
  double per_flow_and_head_ = 0;
  PlaneSet first_;
  Setting first_setting_;
};

}  // namespace headrace::hydro::detail
