/// The stored form of a trained policy: lines of text, whose last is a checksum of all before it.
/// docs/policies.md describes versions 1 and 2.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <headrace/core/detail/decimal.hpp>
#include <headrace/sddp/detail/states.hpp>
#include <headrace/sddp/options.hpp>

namespace headrace::sddp::detail {

inline constexpr int policy_version = 2;
inline constexpr std::string_view policy_magic = "headrace-policy ";

struct StoredNode {
  double floor = -infinity;
  std::vector<Cut> cuts{};
  std::vector<Cut> limits{};

  [[nodiscard]] Future restored(double discount, bool select) const {
    Future future{.floor = floor, .discount = discount};
    for (const Cut& cut : cuts) future.cuts.add(cut, select);
    for (const Cut& limit : limits) future.limits.push_back({limit});
    return future;
  }
};

struct StoredStage {
  double discount = 1;
  Risk risk{};
  std::vector<Handover> handovers{};
  std::vector<StoredNode> nodes{};
};

struct StoredPolicy {
  int version = policy_version;
  double sign = 1;
  std::optional<int> cycle{};
  bool doubtful = false;
  bool unproven = false;
  std::string fingerprint{};
  std::vector<StateLabel> labels{};
  std::size_t needed = 0;
  Vector bounds{};  ///< after each iteration
  Vector probes{};  ///< what each stage after the first cost from three states
  std::vector<StoredStage> stages{};
};

/// FNV-1a.
class Hash {
 public:
  void add(unsigned char byte) { value_ = (value_ ^ byte) * 0x100000001B3; }
  [[nodiscard]] std::string text() const { return fmt::format("{:016x}", value_); }

 private:
  std::uint64_t value_ = 0xCBF29CE484222325;
};

[[nodiscard]] inline std::string checksum_line(std::string_view text) {
  Hash hash;
  for (const char c : text) {
    if (c != '\r') hash.add(static_cast<unsigned char>(c));
  }
  return "end " + hash.text();
}

/// Any text as one word: a quote, and then the text with "%20" for a space, and so on.
[[nodiscard]] inline std::string word_of(std::string_view text) {
  std::string word = "'";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    word += code <= ' ' || c == '%' ? fmt::format("%{:02x}", code) : std::string(1, c);
  }
  return word;
}

[[nodiscard]] inline std::string to_text(const StoredPolicy& policy) {
  const auto words = [](const Vector& values) {
    std::string text;
    for (const double value : values) text += fmt::format(" {}", value);
    return text;
  };
  const auto list = [&](std::string_view key, const Vector& values) {
    return fmt::format("{} {}{}\n", key, values.size(), words(values));
  };
  const auto cuts = [&](std::string_view key, const std::vector<Cut>& all) {
    std::string text = fmt::format("{} {}\n", key, all.size());
    for (const Cut& cut : all)
      text += fmt::format("{}{}{}\n", cut.value, words(cut.at), words(cut.slopes));
    return text;
  };
  std::string text = fmt::format(
      "{}{}\nsense {}\ncycle {}\ndoubts {:d} {:d}\nfingerprint {}\nstates {} {}\n", policy_magic,
      policy_version, policy.sign, policy.cycle.value_or(-1), policy.doubtful, policy.unproven,
      policy.fingerprint, policy.labels.size(), policy.needed);
  for (const StateLabel& label : policy.labels)
    text += fmt::format("{} {} {} {}\n", word_of(label.name), word_of(label.unit),
                        word_of(label.series), label.back);
  text += list("bounds", policy.bounds) + list("probes", policy.probes);
  for (const StoredStage& stage : policy.stages) {
    text += fmt::format("stage {} {} {} {}\n", stage.nodes.size(), stage.discount,
                        stage.risk.lambda, stage.risk.alpha);
    for (std::size_t i = policy.needed; i < policy.labels.size(); ++i) {
      const auto& [usual, used, layout] = stage.handovers[i];
      text += fmt::format("carry {} {:d} {:d} {} {} ", usual, used, layout.carry == Carry::mean,
                          layout.seconds, layout.span) +
              list("ages", layout.ages);
    }
    for (const StoredNode& node : stage.nodes)
      text += fmt::format("floor {}\n", node.floor) + cuts("cuts", node.cuts) +
              cuts("limits", node.limits);
  }
  return text + checksum_line(text) + "\n";
}

class PolicyReader {
 public:
  [[nodiscard]] static StoredPolicy read(std::string_view text, const std::string& source) {
    if (!text.starts_with(policy_magic))
      fail("{}: this is no headrace policy. Give a file that save() wrote.", source);
    PolicyReader in{text.substr(policy_magic.size()), source};
    const double version = in.number();
    if (version != 1 && version != policy_version) {
      fail(
          "{}: the policy has format version {}, and this headrace reads versions 1 to {}. Use a "
          "newer one.",
          source, version, policy_version);
    }
    const std::size_t end = text.rfind("\nend ");
    if (end == std::string_view::npos ||
        !text.substr(end + 1).starts_with(checksum_line(text.substr(0, end + 1)))) {
      fail(
          "{}: the policy, of version {}, is cut off or damaged. Use another copy, or train again.",
          source, version);
    }
    StoredPolicy policy = version == 1 ? in.version_1() : in.version_2();
    in.expect("end");
    if (policy.bounds.empty() || std::abs(policy.sign) != 1) in.refuse();
    return policy;
  }

 private:
  PolicyReader(std::string_view text, const std::string& source) : text_{text}, source_{source} {}

  [[nodiscard]] StoredPolicy version_1() {
    StoredPolicy policy{.version = 1};
    policy.labels.resize(policy.needed = count("states"));
    for (std::size_t i = 0; i < policy.needed; ++i) {
      StateLabel& label = policy.labels[i];
      label.series = label.name = word();
      const auto twins =
          std::count_if(policy.labels.begin(), policy.labels.end(),
                        [&](const StateLabel& other) { return other.name == label.name; });
      if (twins > 1) label.series += fmt::format("#{}", twins);
    }
    const Vector settings = numbers(count("settings"));
    if (settings.size() != 4) refuse();
    policy.sign = settings[0];
    policy.bounds = numbers(count("bounds"));
    policy.probes = numbers(count("probes"));
    policy.stages.assign(
        policy.probes.size() + 1,
        {settings[1], {settings[2], settings[3]}, std::vector<Handover>(policy.needed), {{0}}});
    for (std::size_t t = 0; t < policy.probes.size(); ++t)
      policy.stages[t].nodes[0] = {-infinity, cuts("cuts", policy.needed)};
    return policy;
  }

  [[nodiscard]] StoredPolicy version_2() {
    StoredPolicy policy;
    policy.sign = expect("sense").number();
    const double cycle = expect("cycle").number();
    policy.doubtful = expect("doubts").number() != 0;
    policy.unproven = number() != 0;
    policy.fingerprint = expect("fingerprint").word();
    policy.labels.resize(count("states"));
    policy.needed = whole();
    constexpr std::size_t furthest_back = 100'000'000;
    for (StateLabel& label : policy.labels) {
      label = {name(), name(), name(), static_cast<int>(whole(furthest_back))};
      if (label.back < 1) refuse();
    }
    policy.bounds.resize(count("bounds"));
    for (double& bound : policy.bounds) bound = open_number();
    policy.probes = numbers(count("probes"));
    policy.stages.resize(policy.probes.size() + 1);
    if (policy.needed > policy.labels.size() || cycle >= static_cast<double>(policy.stages.size()))
      refuse();
    if (cycle >= 0) policy.cycle = static_cast<int>(cycle);
    for (StoredStage& stage : policy.stages) {
      stage.nodes.resize(count("stage"));
      stage.discount = number();
      stage.risk = {number(), number()};
      stage.handovers.resize(policy.needed);
      while (stage.handovers.size() < policy.labels.size()) {
        stage.handovers.push_back({expect("carry").number(),
                                   number() != 0,
                                   {number() != 0 ? Carry::mean : Carry::last, number(),
                                    open_number(), numbers(count("ages"))}});
        if (!(stage.handovers.back().layout.seconds > 0)) refuse();
      }
      if (stage.nodes.empty()) refuse();
      for (StoredNode& node : stage.nodes)
        node = {expect("floor").open_number(), cuts("cuts", policy.labels.size()),
                cuts("limits", policy.labels.size())};
    }
    return policy;
  }

  [[noreturn]] void refuse() const {
    fail("{}: the policy is cut off or damaged. Use another copy, or train again.", source_);
  }

  std::string_view word() {
    const std::size_t first = text_.find_first_not_of(" \r\n");
    if (first == std::string_view::npos) refuse();
    const std::string_view found = text_.substr(first, text_.find_first_of(" \r\n", first) - first);
    text_.remove_prefix(first + found.size());
    return found;
  }

  PolicyReader& expect(std::string_view key) {
    if (word() != key) refuse();
    return *this;
  }

  std::string name() {
    const std::string_view stored = word();
    if (stored[0] != '\'') refuse();
    std::string text;
    for (std::size_t i = 1; i < stored.size(); ++i) {
      auto code = static_cast<unsigned char>(stored[i]);
      if (code == '%') {
        const std::string_view digits = stored.substr(i + 1, 2);
        if (std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ec !=
            std::errc{})
          refuse();
        i += 2;
      }
      text += static_cast<char>(code);
    }
    return text;
  }

  /// It may be infinite.
  double open_number() {
    const std::optional<double> value = headrace::detail::parse_decimal(word());
    if (!value) refuse();
    return *value;
  }

  double number() {
    const double value = open_number();
    if (std::isinf(value)) refuse();
    return value;
  }

  Vector numbers(std::size_t count) {
    Vector all(count);
    for (double& value : all) value = number();
    return all;
  }

  /// By default, no more than the rest of the file could hold.
  std::size_t whole(std::size_t most = 0) {
    const double value = number();
    if (value < 0 || value > static_cast<double>((std::max)(most, text_.size()))) refuse();
    return static_cast<std::size_t>(value);
  }

  std::size_t count(std::string_view key) { return expect(key).whole(); }

  std::vector<Cut> cuts(std::string_view key, std::size_t states) {
    std::vector<Cut> all;
    for (std::size_t k = count(key); k > 0; --k) {
      const double value = number();
      all.push_back({numbers(states), value, numbers(states)});
    }
    return all;
  }

  std::string_view text_;
  const std::string& source_;
};

}  // namespace headrace::sddp::detail
