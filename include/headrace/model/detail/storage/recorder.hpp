/// Checks the terms of an expression as they stream by, and stores them.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/expr/nodes.hpp>
#include <headrace/linearize/strategy.hpp>
#include <headrace/model/detail/storage/initial.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace::detail {

[[noreturn]] inline void refuse_pieces(const ModelData& data, Cell cell, Shape shape,
                                       Pressure pressure) {
  fail(
      "{}: piecewise() is forced on a {} table under the pressure '{}', so its pieces would fill "
      "out of order. Leave the method to the model, or force line() or tangent().",
      data.name(cell), to_string(shape), to_string(pressure));
}

/// The pressure on a term, given that on the sum.
[[nodiscard]] constexpr Pressure pressure_on(double coefficient, Pressure on_sum) {
  return coefficient < 0 ? opposite(on_sum) : on_sum;
}

[[nodiscard]] constexpr Pressure pressure_of(Interval bounds) {
  if (bounds.upper == infinity) return Pressure::up;
  return bounds.lower == -infinity ? Pressure::down : Pressure::pinned;
}

/// Appends one sum to a list of terms.
class Recorder {
 public:
  /// `pressure` is that on the sum, where it is known already.
  Recorder(const ModelData& data, std::vector<StoredTerm>& terms, std::optional<Pressure> pressure)
      : data_{data}, terms_{terms}, first_{terms.size()}, pressure_{pressure} {}

  void term(Place place, double coefficient) {
    const Cell cell = data_.find(place);
    if (cell.step < 0 || place.forced || !std::isfinite(coefficient)) [[unlikely]] {
      check_rare(cell, coefficient, place.forced);
    }
    if (coefficient != 0) terms_.emplace_back(cell, coefficient, place.forced);
  }

  void constant(double value) { constant_ = add_cancelling(constant_, value); }

  /// Streams in an expression, and returns its constant. `owner()` names the sum in an error.
  template <Expression E, std::invocable Owner>
  [[nodiscard]] double read(const E& expression, const Owner& owner) {
    expression.visit(1, *this);
    if (!std::isfinite(constant_)) [[unlikely]]
      refuse_number(owner(), "constant", constant_);
    return constant_;
  }

  [[noreturn]] void refuse_number(std::string_view owner, std::string_view what,
                                  double value) const {
    fail("{} ({}): a {} is {}. Give finite numbers; to leave a side open, leave it out.", owner,
         terms_text(data_, {terms_.data() + first_, terms_.size() - first_}), what,
         std::isnan(value) ? "NaN" : "infinite");
  }

 private:
  [[gnu::cold]] void check_rare(Cell cell, double coefficient, Forced forced) const {
    if (!std::isfinite(coefficient)) {
      fail("{}: its coefficient is {}. Give a finite number.", data_.name(cell),
           std::isnan(coefficient) ? "NaN" : "infinite");
    }
    if (cell.step < 0) {
      const EarlierValue found = earlier_value(data_, cell);
      // A link may yet be connected to something that has a value.
      if (!is_known(found.value) && data_[found.missing].kind != Kind::link) {
        refuse_earlier(data_, cell, found.missing);
      }
    } else if (forced == Forced{Method::piecewise} && pressure_ && coefficient != 0) {
      const Pressure pressure = pressure_on(coefficient, *pressure_);
      if (strategy(data_[cell].shape, pressure) == Strategy::line_or_tangent) {
        refuse_pieces(data_, cell, data_[cell].shape, pressure);
      }
    }
  }

  const ModelData& data_;
  std::vector<StoredTerm>& terms_;
  std::size_t first_;
  std::optional<Pressure> pressure_;
  double constant_ = 0;
};

/// `formula(t)` for each step, added to `before` where that is not empty.
template <Formula Function>
[[nodiscard]] Definition record_formula(const ModelData& data, std::string_view name,
                                        const Function& formula, const Definition& before = {}) {
  Definition sum;
  for (const int t : data.timeline.steps()) {
    for (const StoredTerm term : before.empty() ? Terms{} : before.at(t)) sum.terms.push_back(term);
    Recorder recorder{data, sum.terms, std::nullopt};
    const double constant =
        recorder.read(to_node(formula(t)), [&] { return fmt::format("{}[{}]", name, t); });
    sum.close(constant + (before.empty() ? 0 : before.constants[t]));
  }
  return sum;
}

/// The quantities that a definition names, each once.
[[nodiscard]] inline std::vector<int> sources_of(const ModelData& data, const Definition& sum) {
  std::vector<int> sources;
  std::vector<char> seen(data.quantities.size());
  for (const StoredTerm term : sum.terms) {
    const int source = term.cell().quantity;
    if (seen[source] == 0) sources.push_back(source);
    seen[source] = 1;
  }
  return sources;
}

}  // namespace headrace::detail
