/// The stored form of a trained policy: lines of text, whose last is a checksum of all before it.
/// docs/sddp.md describes version 1.
#pragma once

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/sddp/detail/cuts.hpp>

namespace headrace::sddp::detail {

inline constexpr int policy_version = 1;
inline constexpr std::string_view policy_magic = "headrace-policy ";

struct StoredPolicy {
  std::vector<std::string> states{};
  std::vector<double> settings{};        ///< the sense, the discount, lambda and alpha
  std::vector<double> bounds{};          ///< after each iteration
  std::vector<double> probes{};          ///< what each stage after the first cost from one state
  std::vector<std::vector<Cut>> cuts{};  ///< for each stage but the last
};

/// FNV-1a.
[[nodiscard]] inline std::string checksum_line(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char c : text)
    hash = c == '\r' ? hash : (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return fmt::format("end {:016x}", hash);
}

/// A name as one word.
[[nodiscard]] inline std::string stored_name(std::string name) {
  for (char& c : name) c = static_cast<unsigned char>(c) <= ' ' ? '_' : c;
  return name.empty() ? "_" : name;
}

[[nodiscard]] inline std::string to_text(const StoredPolicy& policy) {
  const auto words = [](const auto& values) {
    std::string text;
    for (const auto& value : values) text += fmt::format(" {}", value);
    return text;
  };
  const auto list = [&](std::string_view key, const auto& values) {
    return fmt::format("{} {}{}\n", key, values.size(), words(values));
  };
  std::string text = fmt::format("{}{}\n", policy_magic, policy_version) +
                     list("states", policy.states) + list("settings", policy.settings) +
                     list("bounds", policy.bounds) + list("probes", policy.probes);
  for (const std::vector<Cut>& stage : policy.cuts) {
    text += fmt::format("cuts {}\n", stage.size());
    for (const Cut& cut : stage)
      text += fmt::format("{}{}{}\n", cut.value, words(cut.at), words(cut.slopes));
  }
  return text + checksum_line(text) + "\n";
}

class PolicyReader {
 public:
  [[nodiscard]] static StoredPolicy read(std::string_view text, const std::string& source) {
    using headrace::detail::fail;
    if (!text.starts_with(policy_magic))
      fail("{}: this is no headrace policy. Give a file that save() wrote.", source);
    PolicyReader in{text.substr(policy_magic.size()), source};
    if (const double version = in.number(); version != policy_version) {
      fail(
          "{}: the policy has format version {}, and this headrace reads version {}. Use a newer "
          "one.",
          source, version, policy_version);
    }
    const std::size_t end = text.rfind("\nend ");
    if (end == std::string_view::npos ||
        !text.substr(end + 1).starts_with(checksum_line(text.substr(0, end + 1))))
      in.refuse();

    StoredPolicy policy;
    policy.states.resize(in.count("states"));
    for (std::string& name : policy.states) name = in.word();
    policy.settings = in.numbers(in.count("settings"));
    policy.bounds = in.numbers(in.count("bounds"));
    policy.probes = in.numbers(in.count("probes"));
    policy.cuts.resize(policy.probes.size());
    for (std::vector<Cut>& stage : policy.cuts) {
      for (std::size_t k = in.count("cuts"); k > 0; --k) {
        const double value = in.number();
        stage.push_back(
            {in.numbers(policy.states.size()), value, in.numbers(policy.states.size())});
      }
    }
    if (in.word() != "end") in.refuse();
    return policy;
  }

 private:
  PolicyReader(std::string_view text, const std::string& source) : text_{text}, source_{source} {}

  [[noreturn]] void refuse() const {
    headrace::detail::fail(
        "{}: the policy is cut off or damaged. Use another copy, or train again.", source_);
  }

  std::string_view word() {
    const std::size_t first = text_.find_first_not_of(" \r\n");
    if (first == std::string_view::npos) refuse();
    const std::string_view found = text_.substr(first, text_.find_first_of(" \r\n", first) - first);
    text_.remove_prefix(first + found.size());
    return found;
  }

  double number() {
    const std::string_view text = word();
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) refuse();
    return value;
  }

  std::vector<double> numbers(std::size_t count) {
    std::vector<double> all(count);
    for (double& value : all) value = number();
    return all;
  }

  std::size_t count(std::string_view key) {
    if (word() != key) refuse();
    const double value = number();
    if (value < 0 || value > static_cast<double>(text_.size())) refuse();
    return static_cast<std::size_t>(value);
  }

  std::string_view text_;
  const std::string& source_;
};

}  // namespace headrace::sddp::detail
