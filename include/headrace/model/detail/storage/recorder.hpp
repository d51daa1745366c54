/// Checks the terms of an expression as they stream by, and stores them.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include <headrace/model/detail/storage/data.hpp>

namespace headrace::detail {

[[noreturn]] void refuse_pieces(const ModelData& data, Cell cell, Shape shape, Pressure pressure);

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
  /// `pressure` is that on the sum, where it is known already. `first_own` is as for
  /// `UnnamedSlots`.
  Recorder(ModelData& data, std::vector<StoredTerm>& terms, std::optional<Pressure> pressure,
           int first_own = 0)
      : data_{data},
        terms_{terms},
        first_{terms.size()},
        pressure_{pressure},
        first_own_{first_own} {}

  void term(Place place, double coefficient) {
    const Cell cell = data_.find(place);
    if (cell.step < 0 || place.forced || !std::isfinite(coefficient)) [[unlikely]] {
      check_rare(cell, coefficient, place.forced);
    }
    if (coefficient != 0) terms_.emplace_back(cell, coefficient, place.forced);
  }

  void constant(double value) { constant_ = add_cancelling(constant_, value); }

  /// This adds to the model, so it needs a transaction around it.
  void operation(const SharedOperation& outermost, double coefficient);

  /// The constant of what has streamed in. Throws unless it is finite; `owner()` then names the
  /// sum.
  template <std::invocable Owner>
  [[nodiscard]] double finish(const Owner& owner) const {
    if (!std::isfinite(constant_)) [[unlikely]]
      refuse_number(owner(), "constant", constant_);
    return constant_;
  }

  [[noreturn]] void refuse_number(std::string_view owner, std::string_view what,
                                  double value) const;

 private:
  [[gnu::cold]] void check_rare(Cell cell, double coefficient, Forced forced) const;

  ModelData& data_;
  std::vector<StoredTerm>& terms_;
  std::size_t first_;
  std::optional<Pressure> pressure_;
  int first_own_;
  double constant_ = 0;
};

/// A reference to whatever streams a user's expression for a step. It hides the expression's type,
/// so that all but the streaming is compiled once.
class TermStream {
 public:
  template <std::invocable<int, Recorder&> Stream>
  TermStream(const Stream& stream)
      : stream_{&stream}, call_{[](const void* own, int step, Recorder& recorder) {
          (*static_cast<const Stream*>(own))(step, recorder);
        }} {}

  void operator()(int step, Recorder& recorder) const { call_(stream_, step, recorder); }

 private:
  const void* stream_;
  void (*call_)(const void*, int, Recorder&);
};

/// The formula at each step, added to `before` where that is not empty.
[[nodiscard]] Definition record_formula(ModelData& data, std::string_view name, TermStream formula,
                                        const Definition& before);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/recorder.ipp>
#endif
