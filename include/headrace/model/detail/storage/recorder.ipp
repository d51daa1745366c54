/// The definitions of `model/detail/storage/recorder.hpp`.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/expr/detail/operation_order.hpp>
#include <headrace/linearize/strategy.hpp>
#include <headrace/model/detail/storage/initial.hpp>
#include <headrace/model/detail/storage/recorder.hpp>
#include <headrace/model/detail/storage/rewriting.hpp>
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

HEADRACE_INLINE void Recorder::operation(const SharedOperation& outermost, double coefficient) {
  data_.operators = {&OperatorText::of, &Rewriting::run};
  data_.surfaces = surface_support();
  UnnamedSlots slots{data_, first_own_};
  const OperationOrder order{*outermost};
  std::vector<LinearSum> values;
  const auto add = [&](Recorder& to, const LinearSum& sum, double factor) {
    for (const StoredTerm part : sum.terms) {
      const Cell cell = part.cell();
      to.term({{cell.quantity, data_[cell].stamp}, cell.step, part.forced()},
              factor * part.coefficient());
    }
    to.constant(factor * sum.constant);
  };
  for (const Operation* each : order.all()) {
    std::array<LinearSum, 2> operands;
    for (const std::size_t k : {0U, 1U}) {
      Recorder operand{data_, operands[k].terms, std::nullopt};
      each->operands[k].visit_linear(1, operand);
      for (const auto& [inner, factor] : each->operands[k].operations)
        add(operand, values[order.place_of(inner)], factor);
      operands[k].constant = operand.finish(
          [&] { return formatted("operand {} of {}", k + 1, operator_name(each->applies)); });
      operands[k].net();
    }
    values.push_back(slots.apply(each->applies, std::move(operands[0]), std::move(operands[1])));
  }
  add(*this, values.back(), coefficient);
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
  } else if (forced == Forced{Method::piecewise} && pressure_ && coefficient != 0 &&
             data_[cell].kind == Kind::function) {
    const Pressure pressure = pressure_on(coefficient, *pressure_);
    if (strategy(data_[cell].shape, pressure) == Strategy::line_or_tangent) {
      refuse_pieces(data_, cell, data_[cell].shape, pressure);
    }
  }
}

HEADRACE_INLINE Definition record_formula(ModelData& data, std::string_view name,
                                          TermStream formula, const Definition& before) {
  // Its operands get sums of their own, which are then the same at every step if the formula is.
  const int first_own = data.size();
  Definition sum;
  for (const int t : data.timeline.steps()) {
    for (const StoredTerm term : before.empty() ? Terms{} : before.at(t)) sum.terms.push_back(term);
    Recorder recorder{data, sum.terms, std::nullopt, first_own};
    formula(t, recorder);
    const double constant = recorder.finish([&] { return formatted("{}[{}]", name, t); });
    sum.close(constant + (before.empty() ? 0 : before.constants[t]));
  }
  for (int q = first_own; q < data.size(); ++q) {
    data.quantities[q].timeless = is_timeless(data, data.quantities[q].definition);
    data.quantities[q].start = start_of_slot(data, q);
  }
  return sum;
}

}  // namespace headrace::detail
