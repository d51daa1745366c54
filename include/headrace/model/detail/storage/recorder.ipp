/// The definitions of `model/detail/storage/recorder.hpp`.
#pragma once

#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/linearize/strategy.hpp>
#include <headrace/model/detail/storage/initial.hpp>
#include <headrace/model/detail/storage/recorder.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace::detail {

HEADRACE_INLINE void refuse_pieces(const ModelData& data, Cell cell, Shape shape,
                                   Pressure pressure) {
  fail(
      "{}: piecewise() is forced on a {} table under the pressure '{}', so its pieces would fill "
      "out of order. Leave the method to the model, or force line() or tangent().",
      data.name(cell), to_string(shape), to_string(pressure));
}

HEADRACE_INLINE void Recorder::refuse_number(std::string_view owner, std::string_view what,
                                             double value) const {
  fail("{} ({}): a {} is {}. Give finite numbers; to leave a side open, leave it out.", owner,
       terms_text(data_, {terms_.data() + first_, terms_.size() - first_}), what,
       std::isnan(value) ? "NaN" : "infinite");
}

HEADRACE_INLINE void Recorder::check_rare(Cell cell, double coefficient, Forced forced) const {
  if (!std::isfinite(coefficient)) {
    fail("{}: its coefficient is {}. Give a finite number.", data_.name(cell),
         std::isnan(coefficient) ? "NaN" : "infinite");
  }
  if (data_.is_past(cell)) {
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

HEADRACE_INLINE std::vector<int> sources_of(const ModelData& data, const Definition& sum) {
  std::vector<int> sources;
  std::vector<char> seen(data.quantities.size());
  for (const StoredTerm term : sum.terms) {
    const int source = term.cell().quantity;
    if (seen[source] == 0) sources.push_back(source);
    seen[source] = 1;
  }
  return sources;
}

HEADRACE_INLINE Definition record_formula(const ModelData& data, std::string_view name,
                                          TermStream formula, const Definition& before) {
  Definition sum;
  for (const int t : data.timeline.steps()) {
    for (const StoredTerm term : before.empty() ? Terms{} : before.at(t)) sum.terms.push_back(term);
    Recorder recorder{data, sum.terms, std::nullopt};
    formula(t, recorder);
    const double constant = recorder.finish([&] { return fmt::format("{}[{}]", name, t); });
    sum.close(constant + (before.empty() ? 0 : before.constants[t]));
  }
  return sum;
}

}  // namespace headrace::detail
