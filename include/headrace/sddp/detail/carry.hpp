/// Makes states of all that the stages look back at: water in a reach, the flow before a ramp, the
/// starts of a unit.
///
/// A series is followed from stage to stage by its name. It has as many states in every stage as
/// any needs, and the k-th is what the next stage reads at step -k, in its own length of step.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/graph.hpp>
#include <headrace/sddp/detail/states.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp::detail {

/// The label of the constraints that set what a stage hands on.
inline constexpr const char* handed_on = "handed on";

/// The keys of some of a model's series.
[[nodiscard]] inline std::vector<std::string> keys_of(
    const std::map<std::string, ListedSeries>& all, const std::vector<AnySeries>& wanted) {
  std::vector<std::string> keys;
  for (const AnySeries series : wanted) {
    const auto found = std::find_if(all.begin(), all.end(), [&](const auto& entry) {
      return is_same(entry.second.series, series);
    });
    keys.push_back(found->first);
  }
  return keys;
}

/// What training is to say of the look-backs.
struct Remarks {
  std::vector<std::string> warnings{};
  std::vector<std::string> doubts{};  ///< with any of these, no bound is certified
};

class Carrier {
 public:
  /// Adds the states to every node's parts, and their descriptions to each stage's valuation.
  static Remarks run(const Graph& graph, std::vector<StageParts>& nodes,
                     std::vector<Valuation>& valuations) {
    Carrier carrier{graph, nodes, valuations};
    for (const std::string& key : carrier.keys_read()) carrier.carry(key);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      if (!carrier.histories_[n].empty()) vary_history(*nodes[n].model, carrier.histories_[n]);
    }
    // The range of one series may rest on that of another's history.
    for (std::size_t round = 0; round < (std::min)(most_rounds, carrier.states_of_.size());
         ++round) {
      for (const auto& [key, states] : carrier.states_of_) carrier.set_ranges(key, states);
    }
    return std::move(carrier.remarks_);
  }

 private:
  using Shares = std::vector<std::vector<StepShare>>;

  static constexpr std::size_t most_rounds = 3;

  Carrier(const Graph& graph, std::vector<StageParts>& nodes, std::vector<Valuation>& valuations)
      : graph_{graph}, nodes_{nodes}, valuations_{valuations}, histories_(nodes.size()) {
    for (const StageParts& parts : nodes) {
      std::map<std::string, ListedSeries>& all = series_.emplace_back(series_by_key(*parts.model));
      for (const std::string& key : keys_of(all, parts.restarted)) all[key].steps_read = 0;
    }
  }

  /// Null if the node has no such series.
  [[nodiscard]] const ListedSeries* find(int node, const std::string& key) const {
    const auto found = series_[node].find(key);
    return found == series_[node].end() ? nullptr : &found->second;
  }

  /// The series in the first of a stage's nodes that has it, or better, that reads it furthest
  /// back.
  [[nodiscard]] const ListedSeries* in_stage(int stage, const std::string& key) const {
    const ListedSeries* best = nullptr;
    for (const int node : graph_.nodes(stage)) {
      const ListedSeries* own = find(node, key);
      if (own != nullptr && (best == nullptr || own->steps_read > best->steps_read)) best = own;
    }
    return best;
  }

  /// Those that some stage reads which has another before it.
  [[nodiscard]] std::set<std::string> keys_read() const {
    std::set<std::string> keys;
    for (int node = 0; node < std::ssize(nodes_); ++node) {
      if (graph_.before(graph_.places[node].stage).empty()) continue;
      for (const auto& [key, series] : series_[node]) {
        if (series.steps_read > 0) keys.insert(key);
      }
    }
    return keys;
  }

  /// What a stage was given for step -1 - k, or else the oldest value that it, or a later stage,
  /// has.
  [[nodiscard]] double given(int stage, const std::string& key, int k) const {
    for (int t = 0; t < graph_.stages(); ++t) {
      const ListedSeries* own = in_stage((stage + t) % graph_.stages(), key);
      if (own == nullptr || own->history.empty()) continue;
      if (k < std::ssize(own->history)) return own->history[k];
      return own->layout.ages.empty() ? own->history.back() : 0;
    }
    return 0;
  }

  /// What a node hands on, for as far back as the next stage needs. Nothing, if either lacks the
  /// series.
  [[nodiscard]] Shares shares(int node, const std::string& key,
                              const std::vector<int>& needs) const {
    const std::optional<int> next = graph_.next(graph_.places[node].stage);
    const ListedSeries* own = find(node, key);
    const ListedSeries* later = next ? in_stage(*next, key) : nullptr;
    if (own == nullptr || later == nullptr) return {};
    const Timeline& timeline = nodes_[node].model->timeline();
    return history_shares(timeline, timeline.size() - 1, own->layout, later->layout, needs[*next]);
  }

  /// How many steps each stage must be handed: those that it reads, and those that it passes on.
  [[nodiscard]] std::vector<int> needs_of(const std::string& key) const {
    std::vector<int> needs(graph_.stages());
    for (bool grew = true; std::exchange(grew, false);) {
      for (int node = static_cast<int>(nodes_.size()) - 1; node >= 0; --node) {
        int need = find(node, key) == nullptr ? 0 : find(node, key)->steps_read;
        for (const std::vector<StepShare>& sum : shares(node, key, needs)) {
          for (const StepShare share : sum) need = (std::max)(need, -share.step);
        }
        int& known = needs[graph_.places[node].stage];
        grew = grew || need > known;
        known = (std::max)(known, need);
      }
    }
    return needs;
  }

  /// Whether it is an input whose given history agrees with the stages before, so that there is
  /// nothing to hand on.
  [[nodiscard]] bool is_known_throughout(const std::string& key,
                                         const std::vector<int>& needs) const {
    for (int node = 0; node < std::ssize(nodes_); ++node) {
      const ListedSeries* own = find(node, key);
      if (own != nullptr && own->inputs.empty()) return false;
      const int stage = graph_.places[node].stage;
      const Shares all = shares(node, key, needs);
      for (int k = 0; k < std::ssize(all); ++k) {
        double sum = 0;
        for (const StepShare share : all[k])
          sum += share.weight *
                 (share.step < 0 ? given(stage, key, -1 - share.step) : own->inputs[share.step]);
        for (const int next : graph_.nodes(*graph_.next(stage))) {
          const ListedSeries* later = find(next, key);
          if (later != nullptr && k < later->steps_read && k < std::ssize(later->history) &&
              headrace::detail::add_cancelling(sum, -later->history[k]) != 0)
            return false;
        }
      }
    }
    return true;
  }

  void carry(const std::string& key) {
    for (int t = 0; t < graph_.stages(); ++t) check_source(t, key);
    const std::vector<int> needs = needs_of(key);
    if (is_known_throughout(key, needs)) return;
    // What only the first stage reads is given, and needs no state.
    const int count = *std::max_element(needs.begin() + (graph_.cycle == 0 ? 0 : 1), needs.end());
    // A state of the user's own is its step -1 already.
    const auto is_it = [&](const StateLabel& label) { return label.series == key; };
    const std::vector<StateLabel>& labels = valuations_[0].labels;
    const int first = std::any_of(labels.begin(), labels.end(), is_it) ? 1 : 0;
    states_of_[key] = {nodes_[0].carried.size(), nodes_[0].carried.size() + count - first};
    for (int node = 0; node < std::ssize(nodes_); ++node)
      add_states(node, key, {first, count}, shares(node, key, needs));

    std::string unit;
    for (int t = 0; t < graph_.stages(); ++t)
      unit = in_stage(t, key) == nullptr ? unit : in_stage(t, key)->unit;
    for (int t = 0; t < graph_.stages(); ++t) {
      const std::optional<int> next = graph_.next(t);
      const ListedSeries* later = next ? in_stage(*next, key) : nullptr;
      for (int k = first; k < count; ++k) {
        valuations_[t].labels.push_back({name_of(key, k), unit, key, k + 1});
        valuations_[t].handovers.push_back({given(next.value_or(t), key, k),
                                            later != nullptr && k < needs[*next],
                                            later != nullptr ? later->layout : HistoryLayout{}});
      }
    }
  }

  void check_source(int stage, const std::string& key) {
    const int next = graph_.next(stage).value_or(-1);
    if (next < 0 || in_stage(next, key) == nullptr || in_stage(next, key)->steps_read == 0) return;
    const ListedSeries& later = *in_stage(next, key);
    for (const int node : graph_.nodes(next)) {
      const ListedSeries* own = find(node, key);
      if (own != nullptr && own->steps_read > 0 &&
          (own->layout.seconds != later.layout.seconds || own->layout.ages != later.layout.ages ||
           own->layout.span != later.layout.span))
        fail(
            "stage {}: its Markov states look back at {} over different times. Give them the same "
            "steps and lags.",
            next, key);
    }
    for (const int node : graph_.nodes(stage)) {
      if (find(node, key) != nullptr) continue;
      remarks_.warnings.push_back(fmt::format(
          "{}: stage {} reads it before step 0 as a given number, since stage {} has no series of "
          "that name. Give it one, or call restart().",
          key, next, stage));
      return;
    }
  }

  [[nodiscard]] static std::string name_of(const std::string& key, int k) {
    return fmt::format("{}[{}]", key, -1 - k);
  }

  /// An event that stays in its place of the history would never grow older.
  static void check_ageing(const std::string& key, const std::vector<StepShare>& shares, int k) {
    const auto stays = [&](StepShare share) { return share.step == -1 - k; };
    if (std::any_of(shares.begin(), shares.end(), stays))
      fail(
          "{}: the ages of its events lie further apart than a stage is long. Give an age for each "
          "step.",
          key);
  }

  /// A mean of several steps forgets when its water came. That is harmless if all of it arrives in
  /// one step.
  void check_arrival(const std::string& key, int stage, int k) {
    constexpr double sliver = 1e-9;
    const HistoryLayout& layout = in_stage(stage, key)->layout;
    if (layout.carry != Carry::mean || !layout.ages.empty() || std::isinf(layout.span)) return;
    const Interval arrives{
        (std::max)(0.0, layout.span - (k + 1) * layout.seconds) + sliver * layout.seconds,
        layout.span - k * layout.seconds - sliver * layout.seconds};
    double end = 0;
    for (std::optional<int> t = stage; t && end < arrives.upper; t = graph_.next(*t)) {
      const Timeline& timeline = nodes_[*graph_.nodes(*t).begin()].model->timeline();
      for (const int step : timeline.steps()) {
        end += timeline.seconds(step);
        if (!arrives.contains(end)) continue;
        remarks_.doubts.push_back(fmt::format(
            "{}: the bound is not certified. Stage {} takes a mean over several earlier steps, so "
            "some water in transit arrives a step early or late. Give the stages one length of "
            "step, or a lag whose water arrives within one step.",
            key, stage));
        return;
      }
    }
  }

  void add_states(int node, const std::string& key, Steps places, const Shares& shares) {
    StageParts& parts = nodes_[node];
    Model& model = *parts.model;
    const ListedSeries* own = find(node, key);
    const int stage = graph_.places[node].stage;
    const VariableOptions options{.unit = own == nullptr ? "" : own->unit};
    std::vector<Scalar> in;
    for (std::size_t i = 0; *places.begin() > 0 && i < parts.states.size(); ++i) {
      if (valuations_[0].labels[i].series == key) in.push_back(parts.states[i].in);
    }
    for (const int k : places) in.push_back(model.scalar(name_of(key, k), options));
    for (const int k : places) {
      DynamicSum formula;
      const std::optional<int> next = graph_.next(stage);
      if (own == nullptr && next) formula = given(*next, key, k);
      for (std::size_t j = 0; k < std::ssize(shares) && j < shares[k].size(); ++j) {
        const auto [step, weight] = shares[k][j];
        formula += weight * (step >= 0                 ? DynamicSum{own->series[step]}
                             : -step <= std::ssize(in) ? DynamicSum{in[-1 - step]}
                                                       : DynamicSum{given(stage, key, -1 - step)});
      }
      if (k < std::ssize(shares) && shares[k].size() > 1) check_arrival(key, *next, k);
      if (k < std::ssize(shares) && !own->layout.ages.empty() &&
          own->layout.ages == in_stage(*graph_.next(stage), key)->layout.ages)
        check_ageing(key, shares[k], k);
      const Scalar out = model.scalar("next " + name_of(key, k), options);
      // An equality would make a line of a maximum, and hand on half a start where there was none.
      if (own != nullptr && own->only_operators) {
        model.require(out >= formula, handed_on);
        model.require(out <= formula, handed_on);
      } else {
        model.require(out == formula, handed_on);
      }
      parts.carried.push_back({name_of(key, k), in[k], out, given(stage, key, k), formula});
    }
    if (own != nullptr && own->steps_read > 0) histories_[node].push_back({own->series, in});
  }

  /// The most steps whose events can share a place in a history.
  [[nodiscard]] double steps_in_an_age(const HistoryLayout& layout) const {
    Interval lengths = headrace::detail::nowhere;
    for (const StageParts& parts : nodes_) {
      const Timeline& timeline = parts.model->timeline();
      for (const int t : timeline.steps())
        lengths = hull(lengths, {timeline.seconds(t), timeline.seconds(t)});
    }
    double widest = layout.ages[0];
    for (std::size_t k = 1; k < layout.ages.size(); ++k)
      widest = (std::max)(widest, layout.ages[k] - layout.ages[k - 1]);
    return std::ceil((lengths.width() == 0 ? widest : layout.ages.back()) / lengths.lower);
  }

  /// Tables of an incoming state, and the floors, need to know what it can be.
  void set_ranges(const std::string& key, std::pair<std::size_t, std::size_t> states) {
    Interval range = headrace::detail::nowhere;
    for (int node = 0; node < std::ssize(nodes_); ++node) {
      const ListedSeries* own = find(node, key);
      if (own != nullptr) {
        const Interval each = nodes_[node].model->range(own->series);
        range = hull(range, own->layout.ages.empty()
                                ? each
                                : Interval{0, each.upper * steps_in_an_age(own->layout)});
      }
      for (std::size_t i = states.first; i < states.second; ++i)
        range = hull(range, {nodes_[node].carried[i].initial, nodes_[node].carried[i].initial});
    }
    for (StageParts& parts : nodes_) {
      for (std::size_t i = states.first; i < states.second; ++i)
        parts.model->set_bounds(parts.carried[i].in, range);
    }
  }

  const Graph& graph_;
  std::vector<StageParts>& nodes_;
  std::vector<Valuation>& valuations_;
  std::vector<std::map<std::string, ListedSeries>> series_;
  std::vector<std::vector<VariedHistory>> histories_;
  /// For each key, where its states begin and end among those that are carried.
  std::map<std::string, std::pair<std::size_t, std::size_t>> states_of_;
  Remarks remarks_;
};

}  // namespace headrace::sddp::detail
