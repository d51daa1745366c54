/// The definitions of `inflow/karhunen_loeve.hpp`.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/inflow/detail/traces.hpp>
#include <headrace/inflow/karhunen_loeve.hpp>

namespace headrace::inflow {

namespace detail {

inline constexpr double default_variance_share = 0.99;

inline void check_options(const KlOptions& options) {
  const auto share = [](std::optional<double> value) {
    return value.value_or(1) > 0 && value.value_or(1) <= 1;
  };
  if (options.terms.value_or(1) < 1 || !share(options.variance_share) ||
      !share(options.eigenvalue_ratio) || !(options.step > 0)) {
    headrace::detail::fail(
        "Karhunen-Loeve: an option is out of range. Give 1 or more terms, shares above 0 and at "
        "most 1, and a step above 0.");
  }
}

inline void check_joint(const std::vector<KlSeries>& series, const KlOptions& options) {
  using headrace::detail::fail;
  if (series.empty()) fail("Karhunen-Loeve: there are no series. Give one or more.");
  const KlSeries& first = series[0];
  for (std::size_t i = 0; i < series.size(); ++i) {
    const KlSeries& each = series[i];
    if (each.name.empty()) fail("Karhunen-Loeve: series {} has no name. Give it one.", i + 1);
    const std::string subject = subject_of(each.name);
    for (std::size_t j = 0; j < i; ++j) {
      if (series[j].name == each.name)
        fail("{}: two series have this name. Give each its own.", subject);
    }
    check_traces(subject, each.traces, each.logarithmic.value_or(options.logarithmic));
    if (each.traces.size() != first.traces.size())
      fail("{}: it has {} traces, and {} has {}. Give all series the same years or forecasts.",
           subject, each.traces.size(), first.name, first.traces.size());
    if (each.traces[0].size() != first.traces[0].size())
      fail("{}: it has {} steps, and {} has {}. Give all series the same steps.", subject,
           each.traces[0].size(), first.name, first.traces[0].size());
    if (each.scale && !(*each.scale > 0 && std::isfinite(*each.scale)))
      fail("{}: its scale is {}. Give a finite number above zero, or leave it out.", subject,
           *each.scale);
  }
  check_options(options);
}

}  // namespace detail

HEADRACE_INLINE KarhunenLoeve::KarhunenLoeve(std::vector<std::vector<double>> traces,
                                             const KlOptions& options)
    : parts_{Part{options.logarithmic}} {
  detail::check_traces(subject(0), traces, options.logarithmic);
  detail::check_options(options);
  const auto count = static_cast<double>(traces.size());
  mean_.resize(traces[0].size());
  for (std::vector<double>& trace : traces) {
    for (std::size_t t = 0; t < trace.size(); ++t)
      mean_[t] += (trace[t] = options.logarithmic ? std::log(trace[t]) : trace[t]) / count;
  }
  for (std::vector<double>& trace : traces) {
    for (std::size_t t = 0; t < trace.size(); ++t)
      trace[t] = (trace[t] - mean_[t]) / std::sqrt(count - 1);
  }
  decompose(traces, options);
  if (eigenvalues_.empty()) parts_[0].variance = 0;  // it is all rounding
}

HEADRACE_INLINE KarhunenLoeve KarhunenLoeve::joint(const std::vector<KlSeries>& series,
                                                   const KlOptions& options) {
  constexpr double widest_ratio = 1e100;  // of a deviation and its scale, whose square must exist
  detail::check_joint(series, options);
  std::vector<std::vector<double>> scaled(series[0].traces.size());
  std::vector<double> mean;
  std::vector<Part> parts;
  for (const KlSeries& each : series) {
    Part& part = parts.emplace_back(Part{each.logarithmic.value_or(options.logarithmic), 0});
    const detail::Centred centred = detail::centred(each.traces, part.logarithmic);
    if (centred.deviation != 0) {
      part.scale = each.scale.value_or(centred.deviation);
      const double ratio = centred.deviation / part.scale;
      if (!(ratio < widest_ratio && ratio > 1 / widest_ratio))
        headrace::detail::fail(
            "{}: it varies by {:g}, which cannot be measured on a scale of {:g}. Change its unit, "
            "or its scale.",
            detail::subject_of(each.name), centred.deviation, part.scale);
      part.variance = ratio * ratio * static_cast<double>(centred.mean.size());
    }
    mean.insert(mean.end(), centred.mean.begin(), centred.mean.end());
    for (std::size_t k = 0; k < scaled.size(); ++k) {
      for (const double offset : centred.offsets[k])
        scaled[k].push_back(part.scale > 0 ? offset / part.scale : 0);
    }
  }

  // The scaled series are expanded as one, with no rule on the variance of the whole.
  KarhunenLoeve made{std::move(scaled),
                     {.terms = options.terms.value_or((std::numeric_limits<int>::max)()),
                      .eigenvalue_ratio = options.eigenvalue_ratio,
                      .step = options.step}};
  made.mean_ = std::move(mean);
  made.parts_ = std::move(parts);
  for (const KlSeries& each : series) made.names_.push_back(each.name);
  if (options.variance_share || !(options.terms || options.eigenvalue_ratio))
    made.keep_for_each(options.variance_share.value_or(detail::default_variance_share));
  return made;
}

HEADRACE_INLINE double KarhunenLoeve::variance_share() const {
  const double all = std::accumulate(eigenvalues_.begin(), eigenvalues_.end(), 0.0);
  return all > 0
             ? std::accumulate(eigenvalues_.begin(), eigenvalues_.begin() + dimensions(), 0.0) / all
             : 1;
}

HEADRACE_INLINE std::vector<double> KarhunenLoeve::variance_shares() const {
  std::vector<double> shares(parts_.size(), 1);
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    if (parts_[i].variance == 0) continue;
    double held = 0;
    for (std::size_t k = 0; k < modes_.size(); ++k) held += share_of(i, k);
    shares[i] = (std::min)(held, 1.0);
  }
  return shares;
}

HEADRACE_INLINE std::vector<double> KarhunenLoeve::operator()(std::span<const double> xi) const {
  if (xi.size() != modes_.size())
    headrace::detail::fail("Karhunen-Loeve: {} value(s) for {} term(s). Give one for each.",
                           xi.size(), modes_.size());
  std::vector<double> values = mean_;
  const std::size_t length = steps();
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    const std::span<double> series{&values[i * length], length};
    for (std::size_t k = 0; k < xi.size(); ++k) {
      const double amount = xi[k] * parts_[i].scale;
      for (std::size_t t = 0; t < length; ++t) series[t] += amount * modes_[k][i * length + t];
    }
    for (double& value : series) value = parts_[i].logarithmic ? std::exp(value) : value;
  }
  return values;
}

HEADRACE_INLINE std::vector<std::vector<double>> KarhunenLoeve::split(
    std::span<const double> values) const {
  if (values.size() != mean_.size())
    headrace::detail::fail(
        "Karhunen-Loeve: {} value(s) for {} series of {} step(s). Give all steps of each series, "
        "one series after another.",
        values.size(), parts_.size(), steps());
  std::vector<std::vector<double>> traces(parts_.size());
  for (std::size_t i = 0; i < traces.size(); ++i)
    traces[i].assign(values.data() + i * steps(), values.data() + (i + 1) * steps());
  return traces;
}

HEADRACE_INLINE std::vector<double> KarhunenLoeve::project(std::span<const double> trace) const {
  return project(split(trace));
}

HEADRACE_INLINE std::vector<double> KarhunenLoeve::project(
    const std::vector<std::vector<double>>& traces) const {
  using headrace::detail::fail;
  if (traces.size() != parts_.size())
    fail("Karhunen-Loeve: {} trace(s) to project, for {} series. Give one for each.", traces.size(),
         parts_.size());
  std::vector<double> rest;  // what the terms so far leave unexplained
  rest.reserve(mean_.size());
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    const Part& part = parts_[i];
    if (traces[i].size() != steps())
      fail("{}: the trace to project has {} steps, of {}. Give a value for each.", subject(i),
           traces[i].size(), steps());
    detail::check_trace(subject(i), "the trace to project", traces[i], part.logarithmic);
    for (const double value : traces[i]) {
      const double offset = (part.logarithmic ? std::log(value) : value) - mean_[rest.size()];
      rest.push_back(part.scale > 0 ? offset / part.scale : 0);
    }
  }
  // Each term is taken out before the next, or the rounding of a large one would swamp a slight
  // one.
  std::vector<double> xi;
  xi.reserve(modes_.size());
  for (const std::vector<double>& mode : modes_) {
    xi.push_back(std::inner_product(mode.begin(), mode.end(), rest.begin(), 0.0) /
                 std::inner_product(mode.begin(), mode.end(), mode.begin(), 0.0));
    for (std::size_t t = 0; t < rest.size(); ++t) rest[t] -= xi.back() * mode[t];
  }
  return xi;
}

HEADRACE_INLINE std::string KarhunenLoeve::subject(std::size_t series) const {
  return detail::subject_of(names_.empty() ? std::string{} : names_[series]);
}

HEADRACE_INLINE void KarhunenLoeve::decompose(const std::vector<std::vector<double>>& traces,
                                              const KlOptions& options) {
  constexpr double never_reached = 2;
  constexpr double eigenvalue_noise = 1e-13;  // of the largest
  constexpr double centring_noise = 1e-28;    // of the squared mean
  const bool by_trace = traces.size() < mean_.size();
  const std::size_t n = (std::min)(traces.size(), mean_.size());
  const std::size_t other = (std::max)(traces.size(), mean_.size());
  const auto at = [&](std::size_t i, std::size_t k) {
    return by_trace ? traces[i][k] : traces[k][i];
  };
  const auto index = [](std::size_t i) { return static_cast<Eigen::Index>(i); };
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(index(n), index(n));
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      for (std::size_t k = 0; k < other; ++k) products(index(i), index(j)) += at(i, k) * at(j, k);
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solved{products};
  const double first = solved.eigenvalues()[index(n - 1)];
  const double noise =
      eigenvalue_noise * first +
      centring_noise * std::inner_product(mean_.begin(), mean_.end(), mean_.begin(), 0.0);
  const double wanted = options.variance_share.value_or(options.terms || options.eigenvalue_ratio
                                                            ? never_reached
                                                            : detail::default_variance_share) *
                        products.trace();
  parts_[0].variance = products.trace();
  double held = 0;
  for (Eigen::Index k = index(n - 1); k >= 0 && solved.eigenvalues()[k] > noise; --k) {
    const double value = solved.eigenvalues()[k];
    eigenvalues_.push_back(options.step * value);
    if (held >= wanted || dimensions() == options.terms.value_or(-1) ||
        value < options.eigenvalue_ratio.value_or(0) * first)
      continue;
    held += value;
    std::vector<double>& mode = modes_.emplace_back(mean_.size());
    for (std::size_t t = 0; t < mode.size(); ++t) {
      if (!by_trace) mode[t] = std::sqrt(value) * solved.eigenvectors()(index(t), k);
      for (std::size_t i = 0; by_trace && i < n; ++i)
        mode[t] += solved.eigenvectors()(index(i), k) * traces[i][t];
    }
    // An eigenvector's sign is arbitrary, so its largest part is made positive.
    const auto [low, high] = std::minmax_element(mode.begin(), mode.end());
    const double sign = -*low > *high ? -1 : 1;
    for (double& part : mode) part *= sign;
  }
}

HEADRACE_INLINE double KarhunenLoeve::share_of(std::size_t series, std::size_t term) const {
  const double* const first = &modes_[term][series * steps()];
  return std::inner_product(first, first + steps(), first, 0.0) / parts_[series].variance;
}

HEADRACE_INLINE void KarhunenLoeve::keep_for_each(double share) {
  std::size_t needed = 0;
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    std::size_t terms = 0;
    for (double held = 0; parts_[i].variance > 0 && held < share && terms < modes_.size(); ++terms)
      held += share_of(i, terms);
    needed = (std::max)(needed, terms);
  }
  modes_.resize(needed);
}

}  // namespace headrace::inflow
