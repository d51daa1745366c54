/// Fits planes to a plant's power, after Diniz and Maceira's FPHA (2008).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/detail/concave_hull.hpp>
#include <headrace/hydro/power.hpp>

namespace headrace::hydro::detail {

class PlaneFit {
 public:
  /// Of turbine flow, storage and spill.
  using Power = std::function<double(const Place&)>;

  [[nodiscard]] static FittedPlanes run(const Power& power, const std::array<Interval, 3>& box,
                                        double capacity, const PlaneOptions& options) {
    const PlaneFit fit{power, box, capacity};
    const std::vector<Sample> coarse = fit.sampled(1);
    const std::vector<Facet> facets = fit.fewest(concave_hull(coarse), coarse, options);
    return fit.scaled(facets, fit.sampled(2));
  }

 private:
  /// Of the grid that the hull is made of. Errors are measured on one that is twice as fine.
  static constexpr std::array<int, 3> intervals{16, 6, 3};

  PlaneFit(const Power& power, const std::array<Interval, 3>& box, double capacity)
      : power_{power}, box_{box} {
    double most = 0;
    for (const Sample& sample : sampled(1)) most = (std::max)(most, std::abs(sample.value));
    unit_ = most > 0 ? most : 1;
    capacity_ = capacity / unit_;
  }

  [[nodiscard]] std::vector<Sample> sampled(int fineness) const {
    const std::array<int, 3> n{fineness * intervals[0], fineness * intervals[1],
                               fineness * intervals[2]};
    std::vector<Sample> all;
    for (int k = 0; k < (n[0] + 1) * (n[1] + 1) * (n[2] + 1); ++k) {
      Sample& sample = all.emplace_back();
      Place real{};
      for (int axis = 0, rest = k; axis < 3; rest /= n[axis++] + 1) {
        sample.at[axis] = 1.0 * (rest % (n[axis] + 1)) / n[axis];
        real[axis] = box_[axis].clamp(box_[axis].lower + sample.at[axis] * box_[axis].width());
      }
      sample.value = power_(real) / unit_;
    }
    return all;
  }

  [[nodiscard]] static double lowest(const std::vector<Facet>& facets, const Place& at) {
    double least = infinity;
    for (const Facet& facet : facets) least = (std::min)(least, facet(at));
    return least;
  }

  /// Takes the facet that brings the planes nearest to the hull, until they are near enough.
  [[nodiscard]] std::vector<Facet> fewest(const std::vector<Facet>& hull,
                                          const std::vector<Sample>& samples,
                                          const PlaneOptions& options) const {
    constexpr double idle_weight = 1e6;  // so that no flow gives no power
    std::vector<double> target;
    target.reserve(samples.size());
    for (const Sample& sample : samples)
      target.push_back((std::min)(lowest(hull, sample.at), capacity_));
    std::vector<double> now(samples.size(), capacity_);
    std::vector<Facet> taken;
    for (double worst = infinity;
         std::ssize(taken) < options.max_planes && worst > options.tolerance;) {
      std::pair<double, std::size_t> best{infinity, 0};
      for (std::size_t f = 0; f < hull.size(); ++f) {
        double squares = 0;
        for (std::size_t k = 0; k < samples.size() && squares < best.first; ++k) {
          const double excess = (std::min)(now[k], hull[f](samples[k].at)) - target[k];
          squares += (samples[k].at[0] == 0 ? idle_weight : 1) * excess * excess;
        }
        best = (std::min)(best, {squares, f});
      }
      const Facet& facet = taken.emplace_back(hull[best.second]);
      worst = 0;
      for (std::size_t k = 0; k < samples.size(); ++k) {
        now[k] = (std::min)(now[k], facet(samples[k].at));
        worst = (std::max)(worst, now[k] - target[k]);
      }
    }
    return taken;
  }

  /// By the factor with the least squared error below the capacity.
  [[nodiscard]] FittedPlanes scaled(const std::vector<Facet>& facets,
                                    const std::vector<Sample>& samples) const {
    constexpr double noise = 1e-10;  // a smaller slope or constant is rounding
    double across = 0;
    double squares = 0;
    for (const Sample& sample : samples) {
      if (sample.value >= capacity_) continue;
      const double above = lowest(facets, sample.at);
      across += sample.value * above;
      squares += above * above;
    }
    FittedPlanes fit{.factor = across > 0 ? across / squares : 1};
    for (const Sample& sample : samples) {
      const double error = unit_ * ((std::min)(fit.factor * lowest(facets, sample.at), capacity_) -
                                    (std::min)(sample.value, capacity_));
      fit.max_error = (std::max)(fit.max_error, std::abs(error));
      fit.rms_error += error * error / static_cast<double>(samples.size());
    }
    fit.rms_error = std::sqrt(fit.rms_error);
    for (const Facet& facet : facets) {
      double constant = std::abs(facet.constant) > noise ? fit.factor * unit_ * facet.constant : 0;
      Place slopes{};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        if (std::abs(facet.slopes[axis]) <= noise || box_[axis].width() == 0) continue;
        slopes[axis] = fit.factor * unit_ * facet.slopes[axis] / box_[axis].width();
        constant -= slopes[axis] * box_[axis].lower;
      }
      fit.planes.push_back({constant, slopes[0], slopes[1], slopes[2]});
    }
    return fit;
  }

  const Power& power_;
  std::array<Interval, 3> box_;
  double unit_ = 1;  ///< of power
  double capacity_ = infinity;
};

}  // namespace headrace::hydro::detail
