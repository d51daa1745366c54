/// Turns a product, a square or the like into a cell of a slot that the user never names.
///
/// An operator belongs to the latest step that it names. Operators of one kind on the same series
/// share a slot, each at its own step, so that a loop over the steps makes one slot and not one for
/// each. An operand that is more than a plain term of that step becomes a cell of an unnamed sum.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/core/detail/numbering.hpp>
#include <headrace/model/detail/storage/initial.hpp>
#include <headrace/model/detail/storage/operator_text.hpp>
#include <headrace/table/detail/operators.hpp>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Terms and a constant, outside any model's arrays.
struct LinearSum {
  std::vector<StoredTerm> terms{};
  double constant = 0;

  void add_constant(double value) { constant = add_cancelling(constant, value); }

  void add_terms(Terms more, double factor = 1) {
    for (const StoredTerm term : more)
      terms.emplace_back(term.cell(), factor * term.coefficient(), term.forced());
  }

  void add(const LinearSum& other, double factor = 1) {
    add_terms(Terms{other.terms}, factor);
    add_constant(factor * other.constant);
  }

  /// Leaves each cell once, where it first stood, and none with a coefficient of zero.
  void net() {
    Numbering places;
    std::vector<StoredTerm> netted;
    for (const StoredTerm term : terms) {
      const auto [at, fresh] =
          places.add({term.cell().quantity, term.cell().step, term.forced().code()});
      if (fresh) netted.emplace_back(term.cell(), 0, term.forced());
      netted[at] = {term.cell(), add_cancelling(netted[at].coefficient(), term.coefficient()),
                    term.forced()};
    }
    std::erase_if(netted, [](StoredTerm term) { return term.coefficient() == 0; });
    terms = std::move(netted);
  }

  friend bool operator==(const LinearSum&, const LinearSum&) = default;
};

class UnnamedSlots {
 public:
  /// Sums that were made before the quantity `first_own` are not added to, nor operators before
  /// `first_function`.
  UnnamedSlots(ModelData& data, int first_own, int first_function = 0)
      : data_{data}, first_own_{first_own}, first_function_{first_function} {}

  /// The operator's value, as terms. Its operands are netted. A square and an absolute value ignore
  /// `b`.
  [[nodiscard]] LinearSum apply(Operator applied, LinearSum a, LinearSum b) {
    if (a.terms.empty() && b.terms.empty())
      return {{}, detail::apply(applied, a.constant, b.constant)};
    if (applied == Operator::minimum || applied == Operator::maximum)
      return choice(applied, std::move(a), std::move(b));
    if (applied == Operator::product && (a.terms.empty() || b.terms.empty())) {
      LinearSum scaled;
      a.terms.empty() ? scaled.add(b, a.constant) : scaled.add(a, b.constant);
      return scaled;
    }
    const double factor = detail::apply(applied, take_factor(a), take_factor(b));
    const int step = (std::max)(step_of(a), step_of(b));
    if (applied == Operator::product && a == b) applied = Operator::square;
    std::vector<int> sources{argument(a, step)};
    if (applied == Operator::product) sources.push_back(argument(b, step));
    return {{{function_cell(applied, std::move(sources), step), factor}}};
  }

  /// An unnamed sum's cell that is equal to `sum`.
  [[nodiscard]] Cell hold(const LinearSum& sum) {
    return {sum_at(sum, step_of(sum)), step_of(sum)};
  }

 private:
  /// A longer name is cut short.
  static constexpr std::size_t longest_name = 60;

  [[nodiscard]] static std::string shortened(const std::string& name) {
    const std::size_t end = name.find_last_of(" (", longest_name);
    return name.size() <= longest_name || end == std::string::npos
               ? name
               : name.substr(0, end + 1) + "...";
  }

  /// Takes the coefficient off a single term.
  [[nodiscard]] static double take_factor(LinearSum& sum) {
    if (sum.terms.size() != 1 || sum.constant != 0) return 1;
    const StoredTerm term = sum.terms[0];
    sum.terms[0] = {term.cell(), 1, term.forced()};
    return term.coefficient();
  }

  [[nodiscard]] int step_of(const LinearSum& sum) const {
    return (std::max)(0, latest_step(data_, Terms{sum.terms}));
  }

  /// z + kink(a - z). A plain number is `a`, so that it costs no digits where it is far and idle.
  [[nodiscard]] LinearSum choice(Operator applied, LinearSum a, LinearSum z) {
    if (z.terms.empty()) std::swap(a, z);
    const int step = (std::max)(step_of(a), step_of(z));
    const int base = argument(z, step);
    a.terms.emplace_back(Cell{base, step}, -1);
    return {{{function_cell(applied, {sum_at(a, step), base}, step), 1}}};
  }

  /// A quantity that is equal to `sum` at `step`.
  [[nodiscard]] int argument(const LinearSum& sum, int step) {
    const Cell cell = sum.terms[0].cell();
    const bool plain = sum == LinearSum{{{{cell.quantity, step}, 1}}} && !data_[cell].scalar;
    return plain ? cell.quantity : sum_at(sum, step);
  }

  /// The unnamed quantities of a kind that have these sources.
  [[nodiscard]] std::vector<int> made_of(const std::vector<int>& sources,
                                         std::optional<Operator> applies) {
    data_.unnamed_of.resize((std::max)(data_.unnamed_of.size(), data_.quantities.size()));
    std::vector<int> found;
    for (const int q : data_.unnamed_of[sources.back()]) {
      if (q >= data_.size()) continue;
      const Quantity& other = data_.quantities[q];
      if (other.unnamed && other.written < 0 && other.applies == applies &&
          other.sources == sources)
        found.push_back(q);
    }
    return found;
  }

  [[nodiscard]] int add(Quantity quantity) {
    quantity.unnamed = true;
    quantity.stamp = new_stamp();
    quantity.inputs.assign(data_.timeline.size(), 0);
    data_.unnamed_of[quantity.sources.back()].push_back(data_.size());
    return append(data_, std::move(quantity));
  }

  void bring_about(Cell cell) {
    if (data_[cell].exists(cell.step)) return;
    data_.unnamed_cells.push_back(cell);
    data_.quantities[cell.quantity].inputs[cell.step] = unknown;
  }

  /// Tolerances are shares of a whole slot's size, so sums of very different sizes do not share
  /// one.
  [[nodiscard]] static bool is_alike(const LinearSum& sum, const Definition& others) {
    constexpr double most_apart = 1e3;
    const auto alike = [](double a, double b) {
      return a == 0 || b == 0 || (std::max)(std::abs(a / b), std::abs(b / a)) <= most_apart;
    };
    const auto constant = std::find_if(others.constants.begin(), others.constants.end(),
                                       [](double value) { return value != 0; });
    return alike(sum.terms[0].coefficient(), others.terms[0].coefficient()) &&
           (sum.constant == 0 || constant == others.constants.end() ||
            alike(sum.constant, *constant));
  }

  [[nodiscard]] int sum_at(const LinearSum& sum, int step) {
    std::vector<int> sources;
    sources.reserve(sum.terms.size());
    for (const StoredTerm term : sum.terms) sources.push_back(term.cell().quantity);
    std::sort(sources.begin(), sources.end());
    sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
    const std::string name = shortened(sum_name(sum));
    int free = -1;
    for (const int q : made_of(sources, std::nullopt)) {
      if (q < first_own_) continue;
      const Quantity& other = data_.quantities[q];
      LinearSum there{{}, other.definition.constant(step)};
      there.add_terms(other.definition.at(step));
      if (other.exists(step) && there == sum) return q;
      if (!other.exists(step) && free < 0 && other.name == name && is_alike(sum, other.definition))
        free = q;
    }
    if (free < 0) {
      const std::size_t steps = data_.timeline.size();
      free = add(
          {.name = name,
           .kind = Kind::expression,
           .sources = std::move(sources),
           .definition = {{}, std::vector<std::size_t>(steps + 1), std::vector<double>(steps)}});
    }
    data_.quantities[free].definition.set(step, sum.terms, sum.constant);
    bring_about({free, step});
    return free;
  }

  [[nodiscard]] Cell function_cell(Operator applied, std::vector<int> sources, int step) {
    std::vector<int> found = made_of(sources, applied);
    std::erase_if(found, [&](int q) { return q < first_function_; });
    const Cell cell{found.empty() ? add(function_slot(applied, std::move(sources))) : found[0],
                    step};
    bring_about(cell);
    return cell;
  }

  [[nodiscard]] Quantity function_slot(Operator applied, std::vector<int> sources) const {
    const std::string& x = data_.quantities[sources.front()].name;
    const std::string& z = data_.quantities[sources.back()].name;
    Quantity slot{.kind = Kind::function,
                  .sources = std::move(sources),
                  .shape = Shape::convex,
                  .applies = applied};
    if (applied == Operator::product) {
      slot.name = x + " * " + z;
      slot.function = std::make_shared<const ProductFunction>();
      slot.shape = Shape::nonconvex;
    } else if (applied == Operator::square) {
      slot.name = call_text("square", x);
      slot.function = std::make_shared<const SquareFunction>();
    } else if (applied == Operator::abs) {
      slot.name = call_text("abs", x);
      slot.function = std::make_shared<const KinkFunction>(-1, 1, false);
    } else {
      const bool least = applied == Operator::minimum;
      const Quantity& difference = data_.quantities[slot.x()];
      LinearSum other{{difference.definition.terms.begin(), difference.definition.terms.end() - 1}};
      other.constant = other.terms.empty() ? 1 : 0;
      slot.name =
          formatted("{}({}, {})", least ? "minimum" : "maximum", bare(z), bare(sum_name(other)));
      slot.function = std::make_shared<const KinkFunction>(least ? 1 : 0, least ? 0 : 1, true);
      slot.shape = least ? Shape::concave : Shape::convex;
    }
    slot.name = shortened(slot.name);
    return slot;
  }

  /// Such as "(load - power + c)". It has no numbers, since those may differ from step to step.
  [[nodiscard]] std::string sum_name(const LinearSum& sum) const {
    std::string name;
    for (std::size_t k = 0; k < (std::min)(most_terms_shown, sum.terms.size()); ++k) {
      const bool negative = sum.terms[k].coefficient() < 0;
      name += (k == 0     ? negative ? "-" : ""
               : negative ? " - "
                          : " + ") +
              data_[sum.terms[k].cell()].name;
    }
    if (sum.terms.size() > most_terms_shown) return "(" + name + " + ...)";
    return "(" + name + (sum.constant == 0 ? "" : name.empty() ? "c" : " + c") + ")";
  }

  ModelData& data_;
  int first_own_;
  int first_function_;
};

}  // namespace headrace::detail
