/// The cells of unnamed slots in the words that the user wrote, such as "flow[3] * (pool[3] - 12)".
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/storage/text.hpp>
#include <string>
#include <string_view>

namespace headrace::detail {

/// A text without the brackets that stand around all of it.
[[nodiscard]] inline std::string bare(const std::string& text) {
  int depth = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    depth += text[k] == '(' ? 1 : text[k] == ')' ? -1 : 0;
    if (depth == 0) return k > 0 && k + 1 == text.size() ? text.substr(1, k - 1) : text;
  }
  return text;
}

[[nodiscard]] inline std::string call_text(std::string_view function, const std::string& operand) {
  return formatted("{}({})", function, bare(operand));
}

class OperatorText {
 public:
  [[nodiscard]] static std::string of(const ModelData& data, Cell cell) {
    return OperatorText{data}.cell_text(cell, deepest);
  }

 private:
  /// What is nested further goes by the name of its slot.
  static constexpr int deepest = 5;

  explicit OperatorText(const ModelData& data) : data_{data} {}

  [[nodiscard]] const Quantity& as_written(int index) const {
    const Quantity& quantity = data_.quantities[index];
    return quantity.written >= 0 ? as_written(quantity.written) : quantity;
  }

  [[nodiscard]] std::string cell_text(Cell cell, int depth) const {
    if (!data_[cell].unnamed) return data_.name(cell);
    const Quantity& slot = as_written(cell.quantity);
    if (depth == 0) return formatted("({})[{}]", bare(slot.name), cell.step);
    if (slot.is_sum()) return sum_text(slot, cell.step, 0, depth);
    const std::string z = cell_text({slot.z(), cell.step}, depth - 1);
    if (slot.applies == Operator::product)
      return cell_text({slot.x(), cell.step}, depth - 1) + " * " + z;
    if (!slot.function->is_surface())
      return call_text(operator_name(slot.applies.value_or(Operator::product)), z);
    return formatted("{}({}, {})", operator_name(slot.applies.value_or(Operator::product)), bare(z),
                     bare(sum_text(as_written(slot.x()), cell.step, 1, depth)));
  }

  /// In brackets, and without the last `left_out` terms.
  [[nodiscard]] std::string sum_text(const Quantity& sum, int step, std::size_t left_out,
                                     int depth) const {
    const Terms terms = sum.definition.at(step);
    const std::size_t count = terms.size() - (std::min)(left_out, terms.size());
    const double constant = sum.definition.constant(step);
    if (count == 0) return show(constant, {}, 6);
    std::string text =
        terms_text(terms, count, [&](Cell cell) { return cell_text(cell, depth - 1); });
    if (count == 1 && constant == 0 && terms[0].coefficient() == 1) return text;
    if (constant != 0 && count <= most_terms_shown)
      text += (constant < 0 ? " - " : " + ") + show(std::abs(constant), {}, 6);
    return "(" + text + ")";
  }

  const ModelData& data_;
};

}  // namespace headrace::detail
