/// The definitions of `model/detail/storage/store.hpp`.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <headrace/model/detail/storage/store.hpp>

namespace headrace::detail {

/// Crossed bounds pass: they make a model infeasible, not malformed.
[[nodiscard]] constexpr bool are_bounds(Interval bounds) {
  return bounds.lower < infinity && bounds.upper > -infinity;
}

HEADRACE_INLINE void check_bounds(std::string_view name, Interval bounds) {
  if (are_bounds(bounds)) return;
  fail("{}: the bounds are {} to {}. Give numbers, or -infinity below and infinity above for none.",
       name, bounds.lower, bounds.upper);
}

HEADRACE_INLINE Store::Store(Timeline timeline)
    : data_{std::make_shared<ModelData>(ModelData{std::move(timeline)})} {}

HEADRACE_INLINE void Store::unshare() { data_ = std::make_shared<ModelData>(*data_); }

HEADRACE_INLINE void Store::refuse_moved() {
  fail("The model was moved from. Use the one that it was moved to.");
}

HEADRACE_INLINE Store& Store::operator=(Store other) {
  refuse_if_reading();
  if (transaction_ != nullptr)
    fail("A model cannot be assigned to within atomically(). Do it outside.");
  data_ = std::move(other.data_);
  stamp_ = other.stamp_;
  return *this;
}

HEADRACE_INLINE Key Store::add(Quantity quantity, std::optional<double> initial) {
  ModelData& data = edit();
  if (initial) {
    check_finite(quantity.name, -1, *initial);
    quantity.history = {*initial};
  }
  quantity.stamp = stamp_;
  quantity.first_cell = data.cells;
  quantity.length = quantity.scalar ? 1 : data.timeline.size();
  if (data.cells > max_cells - quantity.length || data.size() >= max_quantities) {
    fail("{}: the model has more values than a solver can index. Split it.", quantity.name);
  }
  data.quantities.push_back(std::move(quantity));
  data.cells += data.quantities.back().length;
  return {data.size() - 1, stamp_};
}

HEADRACE_INLINE Store::Transaction::Transaction(Store& store)
    : store_{store},
      outer_{store.transaction_},
      quantities_{store.edit().size()},
      constraints_{store.data_->constraints.mark()} {
  store.transaction_ = this;
}

HEADRACE_INLINE Store::Transaction::~Transaction() {
  store_.transaction_ = outer_;
  if (!committed_ && store_.data_) roll_back(store_.edit());
}

HEADRACE_INLINE void Store::Transaction::save(int index) {
  if (outer_ != nullptr) outer_->save(index);
  const auto same = [&](const auto& entry) { return entry.first == index; };
  if (index >= quantities_ || std::any_of(saved_.begin(), saved_.end(), same)) return;
  saved_.emplace_back(index, store_.data_->quantities[index]);
}

HEADRACE_INLINE void Store::Transaction::save_objective() {
  if (outer_ != nullptr) outer_->save_objective();
  if (!objective_) objective_.emplace(store_.data_->objective, store_.data_->sense);
}

HEADRACE_INLINE void Store::Transaction::roll_back(ModelData& data) {
  for (; data.size() > quantities_; data.quantities.pop_back())
    data.cells -= data.quantities.back().length;
  for (auto& [index, quantity] : saved_) data.quantities[index] = std::move(quantity);
  data.constraints.go_back(constraints_);
  std::erase_if(data.authors, [&](Key author) { return author.index >= data.constraints.size(); });
  if (objective_) {
    data.objective = std::move(objective_->first);
    data.sense = objective_->second;
  }
  store_.stamp_ = new_stamp();  // so that the handles made meanwhile are refused
}

HEADRACE_INLINE void Store::set_objective(Definition objective, lp::Sense sense) {
  ModelData& data = edit();
  if (transaction_ != nullptr) transaction_->save_objective();
  data.objective = std::move(objective);
  data.sense = sense;
}

HEADRACE_INLINE Key Store::add_constraint(const Recorder& recorder, double lower, double upper,
                                          std::string_view label) {
  ModelData& data = *data_;
  const auto owner = [&] {
    return label.empty() ? fmt::format("constraint {}", data.constraints.size())
                         : std::string{label};
  };
  const double constant = recorder.finish(owner);
  if (!are_bounds({lower, upper})) [[unlikely]]
    recorder.refuse_number(owner(), "bound", lower < infinity ? upper : lower);
  const Key key{data.constraints.size(), stamp_};
  if (key.index == max_cells)
    fail("The model has more constraints than a solver can index. Split it.");
  if (data.authors.empty() || data.authors.back().stamp != stamp_) data.authors.push_back(key);
  data.constraints.add(draft_, {lower - constant, upper - constant}, label);
  return key;
}

HEADRACE_INLINE void Store::redefine(int link, Definition definition) {
  ModelData& data = edit();
  Quantity& quantity = edit(link);
  std::vector<int> sources = sources_of(data, definition);
  const auto exchange = [&] {
    std::swap(quantity.definition, definition);
    std::swap(quantity.sources, sources);
  };
  exchange();
  try {
    if (refers_to_itself(data, link)) static_cast<void>(Order{data});
  } catch (...) {
    exchange();
    throw;
  }
}

HEADRACE_INLINE Cell Store::find_step(const Place& place) const {
  const Cell cell = data().find(place);
  if (cell.step < 0) data().refuse_step(cell);
  return cell;
}

HEADRACE_INLINE void Store::set_bounds(Cell cell, Interval bounds) {
  if (data()[cell].kind != Kind::variable) {
    fail("{} is not a decision, so it has no bounds. Use require().", data().name(cell));
  }
  if (!are_bounds(bounds)) check_bounds(data().name(cell), bounds);
  Quantity& variable = edit(cell.quantity);
  variable.step_bounds.resize(variable.length, variable.bounds);
  variable.step_bounds[cell.step] = bounds;
}

HEADRACE_INLINE void Store::set_bounds(Key key, Interval bounds) {
  Quantity& variable = edit(key);
  check_bounds(variable.name, bounds);
  variable.bounds = bounds;
  variable.step_bounds.clear();
}

HEADRACE_INLINE void Store::set_input(Cell cell, double value) {
  Quantity& quantity = edit(cell.quantity);
  check_finite(quantity.name, cell.step, value);
  quantity.inputs.resize(quantity.length, unknown);
  quantity.inputs[cell.step] = value;
}

HEADRACE_INLINE void Store::clear_input(Key key) {
  Quantity& quantity = edit(key);
  if (quantity.kind == Kind::input)
    fail("{} is nothing but input. Use set_input() to change it.", quantity.name);
  quantity.inputs.clear();
}

HEADRACE_INLINE void Store::set_initial(Key key, double value) {
  Quantity& quantity = edit(key);
  check_finite(quantity.name, -1, value);
  if (quantity.history.empty()) quantity.history.resize(1);
  quantity.history[0] = value;
}

HEADRACE_INLINE Key Store::vary_initial(Key key) {
  const int index = data().find(key);
  const Quantity& variable = data().quantities[index];
  if (variable.varied_initial >= 0)
    fail("{}: its initial value varies already. Ask only once.", variable.name);
  const double given = initial_value(data(), {index, -1});
  const Key scalar = add({.name = variable.name + ".initial",
                          .unit = variable.unit,
                          .scalar = true,
                          .bounds = hull(variable.bounds, {given, given})});
  edit(index).varied_initial = scalar.index;
  return scalar;
}

HEADRACE_INLINE void Store::set_history(Key key, const std::vector<double>& values) {
  Quantity& quantity = edit(key);
  int step = -static_cast<int>(values.size());
  for (const double value : values) check_finite(quantity.name, step++, value);
  quantity.history.assign(values.rbegin(), values.rend());
}

HEADRACE_INLINE void Store::check_slot(int index, const SlotOptions& options) const {
  const ModelData& model = data();
  const Quantity& slot = model.quantities[index];
  const Quantity& x = model.quantities[slot.x()];
  const Quantity& z = model.quantities[slot.z()];
  for (int t = 0; t < static_cast<int>(std::max(x.inputs.size(), z.inputs.size())); ++t) {
    if (!is_known(slot.input(t))) check_arguments(model, {index, t}, x.input(t), z.input(t));
  }
  Ranges ranges{model};
  TableInUse use = ranges.in_use(slot);
  if (ranges[slot.x()].unconnected || ranges[slot.z()].unconnected) {
    use = {slot.table, Shape::nonconvex, slot.table->x_domain(), slot.table->z_domain()};
  }
  check_options(use, options, {slot.name, x.unit, options.unit});
}

HEADRACE_INLINE void Store::refuse_if_reading() const {
  if (!reading_) return;
  fail(
      "A formula tried to change, copy or solve its model while the model was reading it. Do "
      "that before the call that takes the formula.");
}

HEADRACE_INLINE void Store::set_options(Key key, SlotOptions options) {
  const int index = data().find(key);
  check_slot(index, options);
  Quantity& quantity = edit(index);
  quantity.unit = options.unit;
  quantity.options = std::move(options);
}

}  // namespace headrace::detail
