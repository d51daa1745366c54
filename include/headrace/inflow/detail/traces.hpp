/// Checks the traces of a series, and centres them, for a Karhunen-Loeve expansion.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::inflow::detail {

/// How an error about a series begins. The series of a plain expansion has no name.
[[nodiscard]] inline std::string subject_of(const std::string& name) {
  return name.empty() ? "Karhunen-Loeve" : "Karhunen-Loeve of " + name;
}

inline void check_trace(const std::string& subject, const std::string& which,
                        const std::vector<double>& trace, bool logarithmic) {
  using headrace::detail::fail;
  for (std::size_t t = 0; t < trace.size(); ++t) {
    if (!std::isfinite(trace[t]))
      fail("{}: {} is {} at step {}. Give finite numbers.", subject, which, trace[t], t);
    if (logarithmic && trace[t] <= 0)
      fail("{}: {} is {} at step {}, which has no logarithm. Use the plain expansion.", subject,
           which, trace[t], t);
  }
}

inline void check_traces(const std::string& subject, const std::vector<std::vector<double>>& traces,
                         bool logarithmic) {
  using headrace::detail::fail;
  if (traces.size() < 2 || traces[0].empty())
    fail("{}: {} trace(s). Give at least two, of one step or more.", subject, traces.size());
  for (std::size_t k = 0; k < traces.size(); ++k) {
    if (traces[k].size() != traces[0].size())
      fail("{}: trace {} has {} steps, and the first has {}. Make them equally long.", subject,
           k + 1, traces[k].size(), traces[0].size());
    check_trace(subject, fmt::format("trace {}", k + 1), traces[k], logarithmic);
  }
}

struct Centred {
  std::vector<double> mean{};
  std::vector<std::vector<double>> offsets{};  ///< of each trace from the mean
  double deviation = 0;  ///< the root of the mean variance over the steps, or 0 if it is rounding
};

/// Scaling by the deviation would blow any rounding up to full size. So the traces are measured
/// from the first, which is exact where they agree.
[[nodiscard]] inline Centred centred(std::vector<std::vector<double>> traces, bool logarithmic) {
  constexpr double noise_share = 1e-14;  // of a value, by which traces may differ and yet agree
  for (std::vector<double>& trace : traces) {
    for (double& value : trace) value = logarithmic ? std::log(value) : value;
  }
  const auto count = static_cast<double>(traces.size());
  std::vector<double> mean = traces[0];
  double widest = 0;
  for (std::size_t t = 0; t < mean.size(); ++t) {
    double shift = 0;
    double width = 0;
    for (std::vector<double>& trace : traces) shift += (trace[t] -= mean[t]) / count;
    for (std::vector<double>& trace : traces)
      width = (std::max)(width, std::abs(trace[t] -= shift));
    mean[t] += shift;
    if (width < noise_share * (std::abs(mean[t]) + (logarithmic ? 1 : 0))) {
      for (std::vector<double>& trace : traces) trace[t] = 0;
    } else {
      widest = (std::max)(widest, width);
    }
  }
  double squares = 0;  // in units of the widest offset, so that none overflows or vanishes
  for (const std::vector<double>& trace : traces) {
    for (const double offset : trace) squares += widest > 0 ? std::pow(offset / widest, 2) : 0;
  }
  const double deviation =
      widest * std::sqrt(squares / ((count - 1) * static_cast<double>(mean.size())));
  return {std::move(mean), std::move(traces), deviation};
}

}  // namespace headrace::inflow::detail
