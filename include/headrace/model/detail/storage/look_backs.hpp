/// Finds the given values before the first step that a model reads, and puts decisions in their
/// place.
#pragma once

#include <algorithm>
#include <concepts>
#include <map>
#include <utility>
#include <vector>

#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/store.hpp>
#include <headrace/model/detail/storage/unnamed_slots.hpp>

namespace headrace::detail {

/// What a cell before the first step is made of. Nothing, if it is to be taken as one value: where
/// it has a history of its own, is a sum of given values with no table in it, or holds an operator,
/// which has no name to be found by.
[[nodiscard]] inline std::vector<StoredTerm> earlier_parts(const ModelData& data, Cell cell) {
  const Quantity& quantity = data[cell];
  std::vector<StoredTerm> parts;
  if (-cell.step <= std::ssize(quantity.history)) return parts;
  if (quantity.kind == Kind::function) {
    for (const int source : quantity.sources) parts.emplace_back(Cell{source, cell.step}, 1);
  } else if (quantity.timeless) {
    for (const StoredTerm term : quantity.definition.at(cell.step)) parts.push_back(term);
  }
  const auto unnamed = [&](StoredTerm part) { return data[part.cell()].unnamed; };
  const auto plain = [&](StoredTerm part) { return earlier_parts(data, part.cell()).empty(); };
  if (std::any_of(parts.begin(), parts.end(), unnamed) ||
      (quantity.is_sum() && data.is_past(cell) && std::all_of(parts.begin(), parts.end(), plain)))
    parts.clear();
  return parts;
}

/// Visits each given value that a cell rests on. A formula that is a plain number has none.
template <std::invocable<Cell> Visit>
void each_given(const ModelData& data, Cell cell, const Visit& visit) {
  if (cell.step >= 0) return;
  const std::vector<StoredTerm> parts = earlier_parts(data, cell);
  for (const StoredTerm part : parts) each_given(data, part.cell(), visit);
  const Quantity& quantity = data[cell];
  const bool number =
      quantity.timeless && quantity.sources.empty() && -cell.step > std::ssize(quantity.history);
  if (parts.empty() && !number && data.is_past(cell)) visit(cell);
}

/// For each quantity, how far back its given values are read.
[[nodiscard]] inline std::vector<int> steps_read(const ModelData& data) {
  std::vector<int> depths(data.quantities.size());
  const auto read = [&](Terms terms) {
    for (const StoredTerm term : terms) {
      each_given(data, term.cell(), [&](Cell given) {
        depths[given.quantity] = (std::max)(depths[given.quantity], -given.step);
      });
    }
  };
  read(data.objective.at(0));
  for (int c = 0; c < data.constraints.size(); ++c) read(data.constraints.terms(c));
  for (const Quantity& quantity : data.quantities) read(Terms{quantity.definition.terms});
  return depths;
}

/// Whether a quantity has operators in it, and none but those whose line is a chord over all their
/// range.
[[nodiscard]] inline bool has_only_operators(const ModelData& data, int index) {
  std::vector<char> seen(data.quantities.size());
  bool any = false;
  for (std::vector<int> pending{index}; !pending.empty();) {
    const Quantity& quantity = data.quantities[pending.back()];
    pending.pop_back();
    if (quantity.kind == Kind::function &&
        quantity.applies.value_or(Operator::product) == Operator::product)
      return false;
    any = any || quantity.kind == Kind::function;
    for (const int source : quantity.sources) {
      if (std::exchange(seen[source], 1) == 0) pending.push_back(source);
    }
  }
  return any;
}

class HistoryRewriter {
 public:
  /// For a quantity and a step before the first, the cell to be read instead.
  using Replacements = std::map<std::pair<int, int>, Cell>;

  static void run(Store& store, Replacements replacements) {
    HistoryRewriter rewriter{store, std::move(replacements)};
    ModelData& data = rewriter.data_;
    for (int q = data.size() - 1; q >= 0; --q) {
      if (data.quantities[q].definition.empty()) continue;
      Definition sum = rewriter.rewritten(Definition{data.quantities[q].definition});
      if (sum.terms == data.quantities[q].definition.terms) continue;
      data.quantities[q].sources = sources_of(data, sum);
      data.quantities[q].definition = std::move(sum);
    }
    data.objective = rewriter.rewritten(data.objective);
    Constraints constraints;
    for (int c = 0; c < data.constraints.size(); ++c) {
      const LinearSum sum = rewriter.rewritten(data.constraints.terms(c));
      const Interval bounds = data.constraints.bounds(c);
      constraints.add(sum.terms, {bounds.lower - sum.constant, bounds.upper - sum.constant},
                      data.constraints.label(c));
    }
    data.constraints = std::move(constraints);
    update_starts(data);
  }

 private:
  HistoryRewriter(Store& store, Replacements replacements)
      : store_{store}, data_{store.edit()}, replacements_{std::move(replacements)} {}

  [[nodiscard]] Definition rewritten(const Definition& definition) {
    Definition all;
    for (int t = 0; t < std::ssize(definition.constants); ++t) {
      const LinearSum sum = rewritten(definition.at(t));
      all.terms.insert(all.terms.end(), sum.terms.begin(), sum.terms.end());
      all.close(definition.constants[t] + sum.constant);
    }
    return all;
  }

  [[nodiscard]] LinearSum rewritten(Terms terms) {
    LinearSum sum;
    for (const StoredTerm term : terms) add(term, sum);
    return sum;
  }

  void add(StoredTerm term, LinearSum& sum) {
    const Cell cell = term.cell();
    bool touched = false;
    each_given(data_, cell, [&](Cell given) {
      touched = touched || replacements_.contains({given.quantity, given.step});
    });
    if (!touched) return sum.terms.push_back(term);
    const std::pair key{cell.quantity, cell.step};
    if (!replacements_.contains(key) && data_[cell].kind == Kind::function)
      replacements_.emplace(key, copy_of_slot(cell));
    if (const auto found = replacements_.find(key); found != replacements_.end()) {
      sum.terms.emplace_back(found->second, term.coefficient(), term.forced());
      return;
    }
    sum.add_constant(term.coefficient() * data_[cell].definition.constant(cell.step));
    for (const StoredTerm part : earlier_parts(data_, cell))
      add({part.cell(), term.coefficient() * part.coefficient(), term.forced()}, sum);
  }

  /// A slot of the same table, whose step 0 stands for the cell. Its later steps are inputs.
  [[nodiscard]] Cell copy_of_slot(Cell cell) {
    const Quantity original = data_[cell];
    Quantity copy{.name = formatted("{}@{}", original.name, cell.step),
                  .unit = original.unit,
                  .kind = Kind::function,
                  .inputs = std::vector(data_.timeline.size(), initial_value(data_, cell)),
                  .function = original.function,
                  .shape = original.shape,
                  .options = original.options};
    copy.inputs[0] = unknown;
    for (const int source : original.sources) {
      LinearSum sum;
      add({{source, cell.step}, 1}, sum);
      Quantity argument{.name = formatted("{}@{}", data_.quantities[source].name, cell.step),
                        .unit = data_.quantities[source].unit,
                        .kind = Kind::expression};
      while (std::ssize(argument.definition.constants) < data_.timeline.size()) {
        argument.definition.terms.insert(argument.definition.terms.end(), sum.terms.begin(),
                                         sum.terms.end());
        argument.definition.close(sum.constant);
      }
      argument.sources = sources_of(data_, argument.definition);
      copy.sources.push_back(store_.add(std::move(argument)).index);
    }
    return {store_.add(std::move(copy)).index, 0};
  }

  Store& store_;
  ModelData& data_;
  Replacements replacements_;
};

}  // namespace headrace::detail
