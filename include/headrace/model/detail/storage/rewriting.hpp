/// What a solve knows of a model's operators that their types could not, applied to a copy of the
/// model.
///
///  1. A product with a known factor becomes linear.
///  2. Products and squares that are concave or convex together become a sum of squares.
///  3. Cells of unnamed slots that nothing needs any more cease to exist.
///
/// No true value changes. A quantity keeps its index, and what the user wrote moves to an unnamed
/// twin.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/quadratic_form.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail {

class Rewriting {
 public:
  static void run(ModelData& data) {
    Rewriting{data}.fold_known_factors();
    Rewriting{data}.separate_lone_products();
    Rewriting{data}.separate_quadratic_forms();
    drop_unneeded(data);
  }

 private:
  /// A factor is opened up to its variables only while it has no more terms than this.
  static constexpr int most_terms_of_factor = 64;

  /// The new sums of some steps, for each quantity that has any.
  using Changes = std::map<int, std::map<int, LinearSum>>;

  explicit Rewriting(ModelData& data)
      : data_{data},
        known_{known_values(data, Order{data})},
        ranges_{data},
        quantities_{data.size()},
        slots_{data, data.size(), data.size()} {}

  /// The value of a cell that no decision touches. Otherwise it is `unknown`.
  [[nodiscard]] double known(Cell cell) const { return value_at(data_, known_, cell); }

  void fold_known_factors() {
    Changes changes;
    for (int q = 0; q < quantities_; ++q) {
      const Quantity& slot = data_.quantities[q];
      for (int t = 0; slot.applies == Operator::product && t < slot.length; ++t) {
        const auto [x, z] = arguments_of(data_, known_, {q, t});
        if (!slot.exists(t) || (!is_known(x) && !is_known(z))) continue;
        const double factor = is_known(x) ? x : z;
        LinearSum& sum = changes[q][t];
        if (factor != 0) sum.terms.emplace_back(Cell{is_known(x) ? slot.z() : slot.x(), t}, factor);
      }
    }
    redefine(changes);
  }

  /// (a u + c) x as a (u x) + c x, where u has two values, since only u x itself has an exact form.
  [[nodiscard]] std::optional<LinearSum> as_switched(Cell product) {
    const std::array<Cell, 2> factors{
        {{data_[product].x(), product.step}, {data_[product].z(), product.step}}};
    for (const std::size_t k : {0U, 1U}) {
      const LinearSum own = factor(factors[k]);
      if (!data_[factors[k]].is_sum() || own.terms.size() != 1) continue;
      const Cell unit = own.terms[0].cell();
      if (!data_[unit].integer || !(ranges_.at_step(unit).width() < 2)) continue;
      LinearSum sum{{{factors[1 - k], own.constant}}};
      sum.add(slots_.apply(Operator::product, {{{unit, 1}}}, {{{factors[1 - k], 1}}}),
              own.terms[0].coefficient());
      sum.net();
      return sum;
    }
    return std::nullopt;
  }

  /// Such as q (h - k q), which is a square whatever stands beside it.
  void separate_lone_products() {
    Changes changes;
    for (int q = 0; q < quantities_; ++q) {
      for (int t = 0;
           data_.quantities[q].applies == Operator::product && t < data_.quantities[q].length;
           ++t) {
        if (is_known(known({q, t}))) continue;
        std::optional<LinearSum> found = as_switched({q, t});
        if (!found) found = as_squares({part_of({{q, t}, 1})});
        if (found) changes[q][t] = std::move(*found);
      }
    }
    redefine(changes);
  }

  void separate_quadratic_forms() {
    Changes changes;
    for (int q = 0; q < quantities_; ++q) {
      for (int t = 0; !data_.quantities[q].definition.empty() && t < data_.quantities[q].length;
           ++t) {
        if (is_known(known({q, t}))) continue;
        if (std::optional<Separated> found = separate(data_.quantities[q].definition.at(t))) {
          found->rest.add(found->squares);
          found->rest.add_constant(data_.quantities[q].definition.constant(t));
          changes[q][t] = std::move(found->rest);
        }
      }
    }
    if (std::optional<Separated> found = separate(data_.objective.at(0))) {
      found->rest.add(found->squares);
      data_.objective.set(0, found->rest.terms,
                          data_.objective.constants[0] + found->rest.constant);
    }
    // In a constraint the form becomes one cell, so that messages still show what the user wrote.
    Constraints constraints;
    for (int c = 0; c < data_.constraints.size(); ++c) {
      std::optional<Separated> found = separate(data_.constraints.terms(c));
      LinearSum row = found ? std::move(found->rest) : LinearSum{};
      if (found) {
        found->written.add_constant(std::exchange(row.constant, 0));
        found->squares.add_constant(found->written.constant);
        const Cell held = slots_.hold(found->written);
        row.terms.emplace_back(held, 1);
        changes[held.quantity][held.step] = std::move(found->squares);
      } else {
        row.add_terms(data_.constraints.terms(c));
      }
      constraints.add(row.terms, data_.constraints.bounds(c), data_.constraints.label(c));
    }
    data_.constraints = std::move(constraints);
    redefine(changes);
  }

  /// A sum is `rest` plus `written`, and that is equal to `squares`.
  struct Separated {
    LinearSum rest{};
    LinearSum written{};
    LinearSum squares{};
  };

  /// Adds a term to a sum, with its known cells as numbers and its sums opened up: all of them
  /// while `room` lasts, or with none only the unnamed ones.
  void open_up(StoredTerm term, LinearSum& sum, int* room) const {
    const Cell cell = term.cell();
    const Quantity& quantity = data_[cell];
    if (room != nullptr && is_known(known(cell)))
      return sum.add_constant(term.coefficient() * known(cell));
    if (quantity.definition.empty() || term.forced() || is_known(known(cell)) ||
        data_.is_past(cell) || (room == nullptr ? !quantity.unnamed : --*room < 0)) {
      sum.terms.push_back(term);
      return;
    }
    sum.add_constant(term.coefficient() * quantity.definition.constant(cell.step));
    for (const StoredTerm part : quantity.definition.at(cell.step))
      open_up({part.cell(), term.coefficient() * part.coefficient(), part.forced()}, sum, room);
  }

  [[nodiscard]] LinearSum factor(Cell cell) const {
    LinearSum sum;
    int room = most_terms_of_factor;
    open_up({cell, 1}, sum, &room);
    sum.net();
    const bool forced = std::any_of(sum.terms.begin(), sum.terms.end(), [](StoredTerm term) {
      return static_cast<bool>(term.forced());
    });
    return forced || std::ssize(sum.terms) > most_terms_of_factor ? LinearSum{{{cell, 1}}} : sum;
  }

  /// None, if there is nothing to gain.
  [[nodiscard]] std::optional<Separated> separate(Terms terms) {
    bool any = false;
    for (const StoredTerm term : terms) any = any || data_[term.cell()].unnamed;
    if (!any) return std::nullopt;
    LinearSum all;
    for (const StoredTerm term : terms) open_up(term, all, nullptr);
    all.net();
    Separated made{.rest = {{}, all.constant}};
    std::vector<StoredTerm> written;
    std::vector<QuadraticTerm> parts;
    for (const StoredTerm term : all.terms) {
      const Cell cell = term.cell();
      const Quantity& slot = data_[cell];
      const bool quadratic =
          (slot.applies == Operator::product || slot.applies == Operator::square) &&
          !is_known(known(cell));
      (quadratic ? written : made.rest.terms).push_back(term);
      if (quadratic) parts.push_back(part_of(term));
    }
    for (const std::vector<std::size_t>& block : blocks_of(parts)) {
      std::vector<QuadraticTerm> own;
      bool is_separate = true;
      for (const std::size_t k : block) {
        own.push_back(parts[k]);
        is_separate = is_separate && data_[written[k].cell()].applies == Operator::square &&
                      (own.back().coefficient > 0) == (own[0].coefficient > 0);
      }
      const std::optional<LinearSum> found = is_separate ? std::nullopt : as_squares(own);
      for (const std::size_t k : block)
        (found ? made.written : made.rest).terms.push_back(written[k]);
      if (found) made.squares.add(*found);
    }
    return made.written.terms.empty() ? std::nullopt : std::optional{std::move(made)};
  }

  [[nodiscard]] QuadraticTerm part_of(StoredTerm term) const {
    const Cell cell = term.cell();
    return {term.coefficient(), factor({data_[cell].x(), cell.step}),
            factor({data_[cell].z(), cell.step})};
  }

  /// None, if the terms are indefinite together.
  [[nodiscard]] std::optional<LinearSum> as_squares(const std::vector<QuadraticTerm>& terms) {
    std::optional<SumOfSquares> found =
        QuadraticForm::separate(terms, [&](Cell cell) { return ranges_.at(cell).clamp(0); });
    if (!found) return std::nullopt;
    for (const auto& [weight, base] : found->squares)
      found->linear.add(slots_.apply(Operator::square, base, {}), weight);
    return std::move(found->linear);
  }

  /// The terms in groups that share no cell.
  [[nodiscard]] static std::vector<std::vector<std::size_t>> blocks_of(
      const std::vector<QuadraticTerm>& parts) {
    std::vector<std::size_t> parent(parts.size());
    const auto root = [&](std::size_t k) {
      while (parent[k] != k) k = parent[k] = parent[parent[k]];
      return k;
    };
    std::map<std::pair<int, int>, std::size_t> first_with;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      parent[k] = k;
      for (const LinearSum* factor : {&parts[k].left, &parts[k].right}) {
        for (const StoredTerm term : factor->terms)
          parent[root(
              first_with.try_emplace({term.cell().quantity, term.cell().step}, k).first->second)] =
              k;
      }
    }
    std::vector<std::vector<std::size_t>> blocks(parts.size());
    for (std::size_t k = 0; k < parts.size(); ++k) blocks[root(k)].push_back(k);
    std::erase_if(blocks, [](const std::vector<std::size_t>& block) { return block.empty(); });
    return blocks;
  }

  /// The twin stands for each step that has no change, and for those before the first.
  void redefine(const Changes& changes) {
    for (const auto& [q, sums] : changes) {
      Quantity twin = data_.quantities[q];
      twin.unnamed = true;
      twin.stamp = new_stamp();
      twin.history.clear();
      twin.inputs.resize(twin.length, unknown);
      Definition definition{.before = {{{data_.size(), 0}, 1}}};
      for (int t = 0; t < twin.length; ++t) {
        const auto changed = sums.find(t);
        if (changed != sums.end()) {
          twin.inputs[t] = 0;
          definition.terms.insert(definition.terms.end(), changed->second.terms.begin(),
                                  changed->second.terms.end());
        } else if (twin.exists(t)) {
          definition.terms.emplace_back(Cell{data_.size(), t}, 1);
        }
        definition.close(changed != sums.end() ? changed->second.constant : 0);
      }
      const int written = append(data_, std::move(twin));
      Quantity& quantity = data_.quantities[q];
      quantity.sources = sources_of(data_, definition);
      if (std::find(quantity.sources.begin(), quantity.sources.end(), written) ==
          quantity.sources.end())
        quantity.sources.push_back(written);
      quantity.definition = std::move(definition);
      quantity.timeless = quantity.timeless || quantity.kind == Kind::function;
      quantity.kind = quantity.kind == Kind::function ? Kind::expression : quantity.kind;
      quantity.applies.reset();
      quantity.written = written;
    }
    update_starts(data_);
  }

  static void drop_unneeded(ModelData& data) {
    std::vector<char> needed(data.cells);
    const auto need = [&](Terms terms) {
      for (const StoredTerm term : terms) {
        if (!data.is_past(term.cell())) needed[data.index(term.cell())] = 1;
      }
    };
    need(data.objective.at(0));
    for (int c = 0; c < data.constraints.size(); ++c) need(data.constraints.terms(c));
    const Order order{data};
    for (auto cell = order.cells().rbegin(); cell != order.cells().rend(); ++cell) {
      Quantity& quantity = data.quantities[cell->quantity];
      if (cell->step < 0) continue;
      if (quantity.unnamed && needed[data.index(*cell)] == 0) quantity.inputs[cell->step] = 0;
      if (is_known(quantity.input(cell->step))) continue;
      if (!quantity.definition.empty()) need(quantity.definition.at(cell->step));
      for (std::size_t k = 0; quantity.kind == Kind::function && k < quantity.sources.size(); ++k)
        needed[data.index({quantity.sources[k], cell->step})] = 1;
    }
  }

  ModelData& data_;
  CellValues known_;
  Ranges ranges_;
  int quantities_;  ///< those that were there at the start
  UnnamedSlots slots_;
};

}  // namespace headrace::detail
