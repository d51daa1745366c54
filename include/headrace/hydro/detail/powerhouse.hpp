/// Makes a plant's units and penstocks, and its power from theirs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/hydro/detail/commitment.hpp>
#include <headrace/hydro/detail/equal_shares.hpp>
#include <headrace/hydro/detail/machine.hpp>
#include <headrace/hydro/detail/unit_curves.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::hydro::detail {

class Powerhouse {
 public:
  /// `cut` gives the gross head at which a single linearization takes power.
  Powerhouse(River& river, const std::string& plant, Variable turbine, AnySeries head,
             DefaultHead cut, const std::vector<UnitOptions>& given,
             const std::vector<Penstock>& penstocks)
      : river_{river},
        model_{river.model()},
        plant_{plant},
        head_{head},
        cut_{std::move(cut)},
        given_{given} {
    for (std::size_t k = 0; k < given.size(); ++k) add_decisions(k, turbine);
    if (band_count(given) > 1) {
      for (const int t : model_.steps())
        model_.require(
            turbine[t] == sum(units, [t](const GeneratingUnit& unit) { return unit.flow[t]; }),
            plant + ".turbine");
    }
    for (const Penstock& penstock : penstocks) add_penstock(penstock);
    for (std::size_t k = 0; k < given.size(); ++k) add_power(k);

    for (const Pipe& pipe : pipes_) add_loss(pipe);
    power = model_.expression(
        plant + ".power",
        [&](int t) {
          return sum(parts_, [t](const Part& part) { return part.factor * part.series[t]; });
        },
        of_power());
  }

  /// What the units that run in a band would give at one flow each, at the head that they have.
  [[nodiscard]] AnySeries power_at(std::size_t k, std::size_t b, const std::string& what,
                                   double flow) const {
    constexpr int steps_of_head = 256;
    const UnitCurves& curves = curves_[k];
    const int steps = curves.heads.empty() && !curves.generator ? 1 : steps_of_head;
    const double top = 2 * (std::max)(1.0, std::abs(cut_(model_)));
    const double count = units[k].count;
    std::vector<SurfaceBlock> blocks;
    for (int i = 0; i <= steps; ++i) {
      const double head = top * i / steps;
      const double shaft =
          river_.units().power_per_flow_and_head() * flow * curves.efficiency(flow, head) * head;
      blocks.push_back({head,
                        {0, count},
                        {0, count * (curves.generator ? (*curves.generator)(
                                                            curves.generator->span().clamp(shaft))
                                                      : shaft)}});
    }
    const GivenSurface<Linear> table{Surface<Linear>{std::move(blocks), {Beyond::extend}}};
    return power_slot(river_, band_name(k, b) + what, table, units[k].bands[b].running,
                      units[k].net_head, net_cut(k));
  }

  /// The same for a flow that they share.
  [[nodiscard]] AnySeries power_of(std::size_t k, std::size_t b, const std::string& what,
                                   AnySeries flow) const {
    const GeneratingUnit::Band& band = units[k].bands[b];
    const std::string name = band_name(k, b) + what;
    const std::optional<Curve<Nonconvex>>& generator = curves_[k].generator;
    const AnySeries shaft = hydraulic_power(
        generator ? name + ".turbine" : name, useful_flow(name + ".useful_flow", k, band, flow),
        units[k].count * band.flows.upper, units[k].net_head, net_cut(k));
    if (!generator) return shaft;
    const AnySeries taken = model_.expression(name + ".generator", [&](int t) {
      return minimum(shaft[t], generator->span().upper * band.running[t]);
    });
    return model_.shared_slot(name, *generator, taken, band.running, {.unit = of_power().unit});
  }

  std::vector<GeneratingUnit> units;
  AnySeries power;

 private:
  struct Pipe {
    std::string name;
    double loss = 0;
    std::vector<std::size_t> fed{};
    AnySeries flow{};
    double most = 0;  ///< of that flow
  };

  /// A term of the plant's power.
  struct Part {
    double factor = 1;
    AnySeries series{};
  };

  [[nodiscard]] SeriesOptions of_power() const { return {.unit = river_.units().power.name}; }
  [[nodiscard]] SeriesOptions of_flow() const { return {.unit = river_.units().flow.name}; }

  [[nodiscard]] AnySeries total(const std::string& name, const std::vector<AnySeries>& parts,
                                SeriesOptions options) const {
    if (parts.size() == 1) return parts[0];
    return model_.expression(
        name, [&](int t) { return sum(parts, [t](AnySeries part) { return part[t]; }); },
        std::move(options));
  }

  void add_decisions(std::size_t k, Variable turbine) {
    const UnitOptions& options = given_[k];
    const UnitCurves& curves = curves_.emplace_back(unit_name(plant_, given_, k), options);
    const std::string& name = curves.name;
    if (std::any_of(units.begin(), units.end(),
                    [&](const GeneratingUnit& other) { return other.name == name; }))
      fail("{}: the plant has a unit of this name. Choose another.", name);
    check_number(name, "min_power", options.min_power, {0, finite.upper}, "zero or more");
    check_number(name, "max_power", options.max_power, {options.min_power, infinity},
                 "min_power or more");
    const Commitment commitment{model_, name, options};

    GeneratingUnit& unit = units.emplace_back(GeneratingUnit{name, options.count});
    std::vector<AnySeries> running;
    std::vector<AnySeries> flows;
    for (const Interval band : curves.bands) {
      const std::string own =
          curves.bands.size() == 1 ? name : fmt::format("{}.band{}", name, unit.bands.size() + 1);
      unit.bands.push_back(
          {band,
           model_.variable(own + ".running",
                           {.lower = 0, .upper = 1.0 * options.count, .integer = true}),
           band_count(given_) == 1
               ? turbine
               : model_.variable(
                     own + ".flow",
                     {.lower = 0, .upper = options.count * band.upper, .unit = of_flow().unit})});
      running.push_back(unit.bands.back().running);
      flows.push_back(unit.bands.back().flow);
    }
    unit.running = total(name + ".running", running, {});
    unit.flow = total(name + ".flow", flows, of_flow());
    model_.set_initial(unit.running, commitment.initially_on());
    commitment.add_to(unit);
    if (running.size() > 1) model_.bind_inputs(unit.running);
    if (running.size() > 1) model_.bind_inputs(unit.flow);
  }

  void add_penstock(const Penstock& given) {
    Pipe pipe{plant_ + "." +
                  (given.name.empty() ? fmt::format("penstock{}", pipes_.size() + 1) : given.name),
              given.loss};
    check_number(pipe.name, "loss", given.loss, {0, finite.upper}, "zero or more");
    for (const std::string& wanted : given.units) {
      if (std::none_of(units.begin(), units.end(), [&](const GeneratingUnit& unit) {
            return unit.name == plant_ + "." + wanted;
          }))
        fail("{}: it feeds '{}', but the plant has no unit of that name. Correct it.", pipe.name,
             wanted);
    }
    std::vector<AnySeries> flows;
    for (std::size_t k = 0; k < units.size(); ++k) {
      if (!given.units.empty() && std::count(given.units.begin(), given.units.end(),
                                             units[k].name.substr(plant_.size() + 1)) == 0)
        continue;
      pipe.fed.push_back(k);
      pipe.most += units[k].count * curves_[k].flows.upper;
      flows.push_back(units[k].flow);
    }
    pipe.flow = total(pipe.name + ".flow", flows, of_flow());
    if (pipe.loss > 0) pipes_.push_back(std::move(pipe));
  }

  /// The weight of water times a flow and a head. It is a surface of four points, in which
  /// interpolation is exact.
  [[nodiscard]] AnySeries hydraulic_power(const std::string& name, AnySeries flow, double most,
                                          AnySeries head, const DefaultHead& cut) const {
    const double top = 2 * (std::max)(1.0, std::abs(cut(model_)));
    const double power_at_top = river_.units().power_per_flow_and_head() * most * top;
    const GivenSurface<Linear> product{Surface<Linear>(
        {{0, {0, most}, {0, 0}}, {top, {0, most}, {0, power_at_top}}}, {Beyond::extend})};
    return power_slot(river_, name, product, flow, head, cut);
  }

  /// A band's flow times its efficiency. Between two heads of its table, that is a mix of their two
  /// curves.
  [[nodiscard]] AnySeries useful_flow(const std::string& name, std::size_t k,
                                      const GeneratingUnit::Band& band, AnySeries flow) const {
    const std::vector<AnySeries>& weights = weights_[k];
    const SlotOptions options{.unit = of_flow().unit};
    if (weights.empty())
      return model_.shared_slot(name, curves_[k].useful_flow(0, band.flows), flow, band.running,
                                options);
    std::vector<AnySeries> at_heads;
    for (std::size_t h = 0; h < weights.size(); ++h) {
      const std::string own = fmt::format("{}_at_{}", name, curves_[k].heads[h]);
      const AnySeries whole = model_.shared_slot(own, curves_[k].useful_flow(h, band.flows), flow,
                                                 band.running, options);
      const double most = units[k].count * band.flows.upper;
      const GivenSurface<Linear> product{
          Surface<Linear>({{0, {0, most}, {0, 0}}, {1, {0, most}, {0, most}}}, {Beyond::extend}),
          options};
      const auto usual = [weight = weight_curve(k, h), cut = net_cut(k)](const Model& now) {
        return weight(cut(now));
      };
      at_heads.push_back(power_slot(river_, own + "_weighted", product, whole, weights[h], usual));
    }
    return total(name, at_heads, of_flow());
  }

  /// What the curve of one head counts for, against the net head.
  [[nodiscard]] Curve<Nonconvex> weight_curve(std::size_t k, std::size_t h) const {
    std::vector<double> weights(curves_[k].heads.size());
    weights[h] = 1;
    return {curves_[k].heads, weights, {Beyond::clamp}};
  }

  [[nodiscard]] bool feeds(const Pipe& pipe, std::size_t k) const {
    return std::count(pipe.fed.begin(), pipe.fed.end(), k) > 0;
  }

  /// A single linearization takes a unit's own power with its penstocks at this share of their
  /// greatest flow.
  [[nodiscard]] DefaultHead net_cut(std::size_t k) const {
    constexpr double usual_load = 0.7;
    double loss = 0;
    for (const Pipe& pipe : pipes_)
      loss += feeds(pipe, k) ? pipe.loss * std::pow(usual_load * pipe.most, 2) : 0;
    return [loss, cut = cut_](const Model& now) { return cut(now) - loss; };
  }

  void add_power(std::size_t k) {
    GeneratingUnit& unit = units[k];
    const UnitOptions& options = given_[k];
    const bool has_loss =
        std::any_of(pipes_.begin(), pipes_.end(), [&](const Pipe& pipe) { return feeds(pipe, k); });
    const auto net_head = [&](int t) {
      return head_[t] - sum(pipes_, [&](const Pipe& pipe) {
               return (feeds(pipe, k) ? pipe.loss : 0) * square(pipe.flow[t]);
             });
    };
    unit.net_head = has_loss ? model_.expression(unit.name + ".net_head", net_head,
                                                 {.unit = river_.units().length.name})
                             : head_;
    std::vector<AnySeries>& weights = weights_.emplace_back();
    weights.reserve(curves_[k].heads.size());
    for (std::size_t h = 0; h < curves_[k].heads.size(); ++h)
      weights.push_back(model_.slot(fmt::format("{}.weight_of_{}", unit.name, curves_[k].heads[h]),
                                    weight_curve(k, h), unit.net_head));

    std::vector<AnySeries> powers;
    std::vector<AnySeries> useful;
    for (const GeneratingUnit::Band& band : unit.bands) {
      const std::string own = band_name(k, powers.size());
      const std::optional<Curve<Nonconvex>>& generator = curves_[k].generator;
      const double most = unit.count * band.flows.upper;
      useful.push_back(useful_flow(own + ".useful_flow", k, band, band.flow));
      const AnySeries shaft = hydraulic_power(own + (generator ? ".turbine_power" : ".power"),
                                              useful.back(), most, unit.net_head, net_cut(k));
      const AnySeries made = powers.emplace_back(
          generator ? model_.shared_slot(own + ".power", *generator, shaft, band.running,
                                         {.unit = of_power().unit})
                    : shaft);
      for (const int t : model_.steps()) {
        if (options.min_power > 0)
          model_.require(made[t] >= options.min_power * band.running[t], unit.name + ".min_power");
        if (options.max_power < infinity)
          model_.require(made[t] <= options.max_power * band.running[t], unit.name + ".max_power");
      }
      parts_.push_back({1, made});
      if (!has_loss) continue;
      parts_.push_back({-1, shaft});
      parts_.push_back(
          {1, hydraulic_power(own + ".gross_power", useful.back(), most, head_, cut_)});
    }
    useful_.push_back(total(unit.name + ".useful_flow", useful, of_flow()));
    unit.power = total(unit.name + ".power", powers, of_power());
    model_.bind_inputs(unit.power);
    if (unit.count > 1) model_.assume(shares_equally(unit, curves_[k]));
  }

  /// The plant's power is that at its gross head, less loss x flow^2 x useful flow for each
  /// penstock. At a usual efficiency that is a convex cube of the flow, so that even one LP sees
  /// what a further unit costs the others.
  void add_loss(const Pipe& pipe) {
    const UnitCurves& first = curves_[pipe.fed[0]];
    const double usual = first.efficiency(first.flows.middle(), cut_(model_));
    const double factor = river_.units().power_per_flow_and_head() * pipe.loss;
    const SmoothCurve<Convex> cube{
        [scale = factor * usual](double q) { return scale * q * q * q; },
        {.domain = {0, infinity},
         .slope = [scale = factor * usual](double q) { return 3 * scale * q * q; }}};
    parts_.push_back(
        {-1, model_.slot(pipe.name + ".usual_loss", cube, pipe.flow, {.unit = of_power().unit})});
    const AnySeries squared =
        model_.expression(pipe.name + ".flow_squared", [&](int t) { return square(pipe.flow[t]); });
    const AnySeries unusual = model_.expression(pipe.name + ".unusual_flow", [&](int t) {
      return sum(pipe.fed, [&](std::size_t k) { return useful_[k][t]; }) - usual * pipe.flow[t];
    });
    const double most = pipe.most * pipe.most;
    const Surface<Linear> product{
        {{0, {0, most}, {0, 0}}, {pipe.most, {0, most}, {0, factor * most * pipe.most}}},
        {Beyond::extend}};
    SlotOptions options{.unit = of_power().unit};
    options.points.z = 0;
    parts_.push_back(
        {-1, model_.slot(pipe.name + ".further_loss", product, squared, unusual, options)});
  }

  [[nodiscard]] std::string band_name(std::size_t k, std::size_t b) const {
    return units[k].bands.size() == 1 ? units[k].name
                                      : fmt::format("{}.band{}", units[k].name, b + 1);
  }

  River& river_;
  Model& model_;
  std::string plant_;
  AnySeries head_;
  DefaultHead cut_;
  const std::vector<UnitOptions>& given_;
  std::vector<UnitCurves> curves_;
  std::vector<Pipe> pipes_;
  std::vector<std::vector<AnySeries>> weights_;  ///< of each unit's heads
  std::vector<AnySeries> useful_;                ///< each unit's flow times its efficiency
  std::vector<Part> parts_;
};

}  // namespace headrace::hydro::detail
