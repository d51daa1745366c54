/// What a model stores: the user's own terms, before any substitution.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/timeline.hpp>
#include <headrace/expr/comparison.hpp>
#include <headrace/expr/detail/term_list.hpp>
#include <headrace/linearize/options.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/model/arguments.hpp>
#include <headrace/model/assumption.hpp>
#include <headrace/model/detail/storage/constraints.hpp>
#include <headrace/table/detail/shape_check.hpp>

namespace headrace {
class Model;
}  // namespace headrace

namespace headrace::lp::detail {
class PlacedBasis;
}  // namespace headrace::lp::detail

namespace headrace::lp {
struct Result;
class Session;
}  // namespace headrace::lp

namespace headrace::detail {

enum class Kind : std::uint8_t { variable, input, expression, link, function };

/// What a quantity is at step -1. Unless that is a given number, it is a cell like any other.
enum class Start : std::uint8_t {
  given,
  chosen,     ///< it depends on a decision
  handed_on,  ///< the same, but the ends of its table do not limit that decision
};

/// Something that happened before the plan, such as starts.
struct Event {
  double age = 0;  ///< in seconds
  double count = 1;
};

struct Quantity {
  std::string name{};
  std::string unit{};
  Kind kind = Kind::variable;
  bool scalar = false;
  std::uint32_t stamp = 0;
  int first_cell = 0;
  int length = 0;
  Start start = Start::given;
  int start_cell = 0;  ///< for step -1: a slot's own, or that of a variable's `varied_initial`
  bool binds = false;  ///< an input does not override it, but requires it to take that value

  std::vector<double> inputs{};   ///< empty, or for each step a value or `unknown`
  std::vector<double> history{};  ///< the values at steps -1, -2 and so on
  std::vector<int> sources{};     ///< the quantities that it is made of. A function's are x, then z
  Carry carry = Carry::last;
  double carry_span = infinity;  ///< the seconds before the plan that count
  std::vector<double>
      ages{};  ///< rising seconds that its history sorts `events` by, if it counts any
  std::vector<Event> events{};

  // A variable's:
  bool integer = false;
  bool state = false;
  int varied_initial = -1;  ///< the scalar that stands for its value at step -1, if one does
  Interval bounds{};
  std::vector<Interval> step_bounds{};  ///< empty while all steps have `bounds`
  std::vector<double> guess{};          ///< where refinement starts, if the plan continues another

  // An expression's or a link's:
  Definition definition{};
  bool timeless = false;  ///< it is the same at every step, and stays within the step

  // A function slot's:
  std::shared_ptr<const AnyFunction> function{};
  Shape shape = Shape::nonconvex;
  SlotOptions options{};

  // An operator's, such as a product, or the sum that is its operand. See `unnamed_slots.hpp`.
  bool unnamed = false;  ///< then a step with an input is one at which it does not exist
  std::optional<Operator> applies{};
  int written = -1;  ///< where it was rewritten for a solve, its twin as the user wrote it

  [[nodiscard]] bool is_sum() const { return kind == Kind::expression || kind == Kind::link; }
  [[nodiscard]] bool is_derived() const { return is_sum() || kind == Kind::function; }
  /// The steps at which it has a cell of its own.
  [[nodiscard]] Steps steps() const {
    return {is_derived() && start != Start::given ? -1 : 0, length};
  }
  [[nodiscard]] double input(int step) const {
    return inputs.empty() || step < 0 ? unknown : inputs[step];
  }
  [[nodiscard]] Interval bounds_at(int step) const {
    return step_bounds.empty() ? bounds : step_bounds[step];
  }
  /// Whether it stands for anything at a step.
  [[nodiscard]] bool exists(int step) const { return !unnamed || !is_known(input(step)); }

  /// Whether it has a function, and that stands for anything at any step.
  [[nodiscard]] bool is_function_in_use() const {
    bool any = start != Start::given;
    for (int t = 0; t < length && !any; ++t) any = exists(t);
    return kind == Kind::function && any;
  }

  /// Whether its function could do anything between its samples, as no tag covers all of it.
  [[nodiscard]] bool rests_on_samples() const {
    return kind == Kind::function && !unnamed && function->is_smooth() &&
           (shape == Shape::nonconvex || function->is_surface() || options.range != Interval{});
  }

  /// A curve's z is its x, which its table ignores.
  [[nodiscard]] int x() const { return sources.front(); }
  [[nodiscard]] int z() const { return sources.back(); }
};

struct ModelData;

/// What only a model with operators needs. The first operator sets it, so no other program compiles
/// it.
struct OperatorSupport {
  std::string (*name)(const ModelData&, Cell) = nullptr;
  void (*rewrite)(ModelData&) = nullptr;  ///< before each linearization, on a copy
};

/// The same for functions of two arguments: meshes, units that share a curve, and binaries for
/// order.
struct SurfaceSupport;
[[nodiscard]] const SurfaceSupport* surface_support();

/// And for assumptions: this refuses an LP's result that rests on the rows of one that fails.
struct LoweringRecord;
using AssumptionCheck = void (*)(const LoweringRecord&, const lp::Problem&, const lp::Result&,
                                 lp::Session&);
[[nodiscard]] AssumptionCheck assumption_check();

/// The library's only shared state. An address could not tell a model from one that is gone. As an
/// inline variable it is one counter even in a program that is compiled in both ways.
inline std::atomic<std::uint32_t> last_stamp{0};

[[nodiscard]] inline std::uint32_t new_stamp() noexcept { return ++last_stamp; }

struct ModelData {
  Timeline timeline;
  std::vector<Quantity> quantities{};
  int cells = 0;

  Constraints constraints{};
  /// The first constraint that each stamp made. A copy of a model goes on with a new stamp.
  std::vector<Key> authors{};

  Definition objective{.start = {0, 0}, .constants = {0}};
  lp::Sense sense = lp::Sense::minimize;

  std::vector<std::function<void(Model&)>> preparations{};
  std::vector<Assumption> assumptions{};
  AssumptionCheck check_assumptions = nullptr;
  /// Where the first LP of a refinement starts, if the plan continues another. Only a hint.
  std::shared_ptr<const lp::detail::PlacedBasis> guessed_basis{};

  /// Turns inputs that bind into constraints. The first such slot sets it, as with `operators`.
  std::shared_ptr<const ModelData> (*bind_inputs)(const Model&) = nullptr;

  const SurfaceSupport* surfaces = nullptr;
  OperatorSupport operators{};
  std::vector<Cell> unnamed_cells{};  ///< in the order of their making
  /// For each quantity, the unnamed ones whose last source it is. Only a hint.
  std::vector<std::vector<int>> unnamed_of{};

  [[nodiscard]] const Quantity& operator[](Cell cell) const { return quantities[cell.quantity]; }
  /// The first quantity that rests on samples. Null if there is none.
  [[nodiscard]] const Quantity* first_sampled() const {
    for (const Quantity& quantity : quantities) {
      if (quantity.rests_on_samples()) return &quantity;
    }
    return nullptr;
  }
  /// Whether it is a given number from before the plan. If not, it has an index.
  [[nodiscard]] bool is_past(Cell cell) const {
    return cell.step < 0 && (cell.step < -1 || (*this)[cell].start == Start::given);
  }
  [[nodiscard]] int index(Cell cell) const {
    return cell.step < 0 ? (*this)[cell].start_cell : (*this)[cell].first_cell + cell.step;
  }
  /// The cell under its own name: a variable's step -1, where that varies, is a scalar.
  [[nodiscard]] Cell owner(Cell cell) const {
    return cell.step == -1 && (*this)[cell].varied_initial >= 0
               ? Cell{(*this)[cell].varied_initial, 0}
               : cell;
  }
  [[nodiscard]] int size() const { return static_cast<int>(quantities.size()); }
  /// 1 if the model maximizes, and -1 if it minimizes.
  [[nodiscard]] double sign() const { return sense == lp::Sense::maximize ? 1 : -1; }

  [[nodiscard]] std::string name(Cell cell) const;

  [[nodiscard]] Labels labels_of(const Quantity& slot) const;

  /// The quantity that a handle means.
  [[nodiscard]] int find(Key key) const {
    if (key.index < 0 || key.index >= size() || quantities[key.index].stamp != key.stamp)
        [[unlikely]] {
      refuse(key, "variable or slot");
    }
    return key.index;
  }

  /// The cell that a term means. Its step may lie before the timeline.
  [[nodiscard]] Cell find(const Place& place) const {
    const Cell cell{find(place.key), place.step};
    if (cell.step >= (*this)[cell].length) [[unlikely]]
      refuse_step(cell);
    return cell;
  }

  /// The same, under its own name, for a term that must not lie before the timeline.
  [[nodiscard]] Cell find_step(const Place& place) const;

  [[nodiscard]] int find_constraint(Key key) const;

  [[noreturn, gnu::cold]] void refuse_step(Cell cell) const;

 private:
  [[noreturn, gnu::cold]] static void refuse(Key key, std::string_view what);
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/data.ipp>
#endif
