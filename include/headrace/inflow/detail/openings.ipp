/// The definitions of `inflow/openings.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/inflow/openings.hpp>

namespace headrace::inflow {

HEADRACE_INLINE double StageOpenings::probability(std::size_t opening) const {
  const std::size_t count = probabilities.empty() ? openings.size() : probabilities.size();
  if (opening >= count)
    headrace::detail::fail(
        "opening {}: the stage has probabilities for {} opening(s). Count from 0.", opening, count);
  return probabilities.empty() ? 1 / static_cast<double>(openings.size()) : probabilities[opening];
}

HEADRACE_INLINE std::size_t OpeningTree::sites() const {
  if (stages.empty() || stages.front().openings.empty())
    headrace::detail::fail("The opening tree has no openings in stage 0. Give one or more.");
  return stages.front().openings.front().size();
}

HEADRACE_INLINE std::size_t OpeningTree::order(std::size_t site) const {
  std::size_t most = 0;
  for (const StageOpenings& stage : stages) {
    if (stage.psi.empty()) continue;
    if (site >= stage.psi.size())
      headrace::detail::fail(
          "site {}: psi is for {} site(s), counted from 0. Give a list for each.", site,
          stage.psi.size());
    most = (std::max)(most, stage.psi[site].size());
  }
  return most;
}

HEADRACE_INLINE void OpeningTree::check() const {
  constexpr double sum_tolerance = 1e-9;  // by which probabilities may miss 1
  using headrace::detail::fail;
  if (stages.empty()) fail("The opening tree has no stages. Give one or more.");
  const auto finite = [](const std::vector<std::vector<double>>& rows) {
    return std::all_of(rows.begin(), rows.end(), [](const std::vector<double>& row) {
      return std::all_of(row.begin(), row.end(), [](double value) { return std::isfinite(value); });
    });
  };
  for (std::size_t t = 0; t < stages.size(); ++t) {
    const StageOpenings& stage = stages[t];
    if (stage.openings.empty()) fail("stage {}: there are no openings. Give one or more.", t);
    for (const std::vector<double>& opening : stage.openings) {
      if (opening.size() != sites())
        fail("stage {}: an opening has {} values, and the first has {}. Give one for each site.", t,
             opening.size(), sites());
    }
    if (!stage.psi.empty() && stage.psi.size() != sites())
      fail("stage {}: psi is for {} sites, of {}. Give a list for each.", t, stage.psi.size(),
           sites());
    if (!finite(stage.openings) || !finite(stage.psi))
      fail("stage {}: an opening or a psi is not finite. Give finite numbers.", t);
    const std::vector<double>& p = stage.probabilities;
    if (!p.empty() &&
        (p.size() != stage.openings.size() || !(*std::min_element(p.begin(), p.end()) > 0) ||
         !(std::abs(std::accumulate(p.begin(), p.end(), -1.0)) < sum_tolerance))) {
      fail(
          "stage {}: the probabilities do not fit. Give one above zero for each opening, adding "
          "up to 1.",
          t);
    }
  }
  for (std::size_t site = 0; site < sites(); ++site) {
    for (std::size_t t = 0; t < stages.size(); ++t) {
      const std::size_t looks_back = stages[t].psi.empty() ? 0 : stages[t].psi[site].size();
      if (looks_back <= t + (site < past.size() ? past[site].size() : 0)) continue;
      fail(
          "stage {}: site {} looks back {} stage(s), and `past` does not reach so far. Give its "
          "earlier inflows.",
          t, site, looks_back);
    }
  }
  if (!finite(past)) fail("An inflow in `past` is not finite. Give finite numbers.");
}

HEADRACE_INLINE void History::check() const {
  using headrace::detail::fail;
  if (values.empty() || names.size() != values.size())
    fail("history: {} name(s) for {} site(s). Give one or more, with a name each.", names.size(),
         values.size());
  if (seasons < 1 || first_season < 0 || first_season >= seasons)
    fail("history: the first season is {}, of {}. Count them from 0.", first_season, seasons);
  for (std::size_t site = 0; site < values.size(); ++site) {
    if (values[site].size() != values[0].size())
      fail("{}: its history has {} values, and that of {} has {}. Fill it up with NaN.",
           names[site], values[site].size(), names[0], values[0].size());
    if (std::any_of(values[site].begin(), values[site].end(),
                    [](double value) { return std::isinf(value); }))
      fail("{}: its history has an infinite value. Give NaN for a gap.", names[site]);
  }
}

HEADRACE_INLINE OpeningTree historical_openings(const History& history, int stages,
                                                int first_season) {
  history.check();
  if (stages < 1 || first_season < 0)
    headrace::detail::fail(
        "history: {} stages from season {}. Give one or more, from season 0 or later.", stages,
        first_season);
  std::vector<StageOpenings> by_season(history.seasons);
  const auto seasons = static_cast<std::size_t>(history.seasons);
  for (std::size_t year = (seasons - history.first_season) % seasons;
       year + seasons <= history.values[0].size(); year += seasons) {
    const bool gap = std::any_of(
        history.values.begin(), history.values.end(), [&](const std::vector<double>& site) {
          return std::any_of(&site[year], &site[year] + seasons,
                             [](double value) { return std::isnan(value); });
        });
    for (std::size_t m = 0; m < seasons && !gap; ++m) {
      std::vector<double>& opening = by_season[m].openings.emplace_back();
      for (const std::vector<double>& site : history.values) opening.push_back(site[year + m]);
    }
  }
  if (by_season[0].openings.empty())
    headrace::detail::fail("history: no year is complete at all sites. Give a longer record.");
  OpeningTree tree;
  for (int t = 0; t < stages; ++t)
    tree.stages.push_back(by_season[(first_season + t) % history.seasons]);
  return tree;
}

}  // namespace headrace::inflow
