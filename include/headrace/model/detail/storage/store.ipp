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
#include <headrace/core/detail/memory.hpp>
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
    : data_{std::make_shared<ModelData>(ModelData{std::move(timeline)})},
      timeline_{std::make_shared<const Timeline>(data_->timeline)} {}

HEADRACE_INLINE void Store::unshare() {
  if (data_.use_count() > 1) {
    data_ = std::make_shared<ModelData>(*data_);
  } else {
    // Reading the count does not wait for what an owner on another thread read before it let go.
    // Letting go of a share does.
    std::shared_ptr<ModelData>{data_}.reset();
  }
  lent_.store(false, std::memory_order_relaxed);
}

HEADRACE_INLINE void Store::refuse_moved() {
  fail("The model was moved from. Use the one that it was moved to.");
}

HEADRACE_INLINE Store::Store(const Store& other)
    : data_{other.lend()}, timeline_{other.timeline_} {}

HEADRACE_INLINE Store::Store(Store&& other) noexcept
    : data_{std::move(other.data_)},
      timeline_{std::move(other.timeline_)},
      stamp_{std::exchange(other.stamp_, new_stamp())} {}

HEADRACE_INLINE Store::~Store() = default;

HEADRACE_INLINE Store& Store::operator=(Store other) {
  refuse_if_reading();
  if (transaction_ != nullptr)
    fail("A model cannot be assigned to within atomically(). Do it outside.");
  data_ = std::move(other.data_);
  timeline_ = std::move(other.timeline_);
  stamp_ = other.stamp_;
  lent_.store(true, std::memory_order_relaxed);
  return *this;
}

HEADRACE_INLINE Key Store::add(Quantity quantity, std::optional<double> initial) {
  ModelData& data = edit();
  if (initial) {
    check_finite(quantity.name, -1, *initial);
    quantity.history = {*initial};
  }
  quantity.stamp = stamp_;
  return {append(data, std::move(quantity)), stamp_};
}

HEADRACE_INLINE Store::Transaction::Transaction(Store& store)
    : store_{store},
      outer_{store.transaction_},
      quantities_{store.edit().size()},
      cells_{store.data_->cells},
      preparations_{store.data_->preparations.size()},
      assumptions_{store.data_->assumptions.size()},
      unnamed_cells_{store.data_->unnamed_cells.size()},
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
  for (; data.unnamed_cells.size() > unnamed_cells_; data.unnamed_cells.pop_back()) {
    const Cell cell = data.unnamed_cells.back();
    data.quantities[cell.quantity].inputs[cell.step] = 0;
  }
  shorten(data.quantities, quantities_);
  data.cells = cells_;
  shorten(data.preparations, preparations_);
  shorten(data.assumptions, assumptions_);
  for (auto& [index, quantity] : saved_) data.quantities[index] = std::move(quantity);
  update_starts(data);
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
    return label.empty() ? formatted("constraint {}", data.constraints.size()) : std::string{label};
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
  quantity.timeless = is_timeless(data, quantity.definition);
  update_starts(data);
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
  if (variable.varied_initial >= 0) update_starts(edit());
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

HEADRACE_INLINE void Store::set_earlier(int index, std::vector<double> values, bool keep_older) {
  const Quantity& quantity = data().quantities[index];
  for (int back = 0; back < std::ssize(values); ++back)
    check_finite(quantity.name, -1 - back, values[back]);
  if (quantity.binds && quantity.kind == Kind::function && !quantity.function->is_surface()) {
    const FunctionInUse use = outlined(Ranges{data()}.in_use(quantity), quantity.options);
    const Polyline f = use.table().section(0);
    for (double& value : values) {
      std::vector<Interval> found;
      if (quantity.function->is_table())
        found = where(f, quantity.function->x_domain(), {value, value});
      for (const Band& band : quantity.function->where(f.x, 0, {{value}, {value}}))
        found.push_back(intersection(band.interval(), f.span()));
      if (found.size() != 1 || found[0].width() > sliver_width(f.span())) {
        fail(
            "{0}: its table gives {1} at {2} value of {3}. Give another, or call set_initial() on "
            "{3}.",
            quantity.name, show(value, quantity.unit), found.empty() ? "no" : "more than one",
            data().quantities[quantity.x()].name);
      }
      value = found[0].lower;
    }
    return set_earlier(quantity.x(), std::move(values), keep_older);
  }
  std::vector<double>& history = edit(index).history;
  for (std::size_t k = values.size(); keep_older && k < history.size(); ++k)
    values.push_back(history[k]);
  if (!keep_older) {
    edit(index).ages.clear();
    edit(index).events.clear();
  }
  history = std::move(values);
  update_starts(edit());
}

HEADRACE_INLINE void Store::set_initial(Key key, double value) {
  set_earlier(data().find(key), {value}, true);
}

HEADRACE_INLINE Key Store::vary_initial(Key key, Start start) {
  const int index = data().find(key);
  const Quantity& variable = data().quantities[index];
  if (variable.varied_initial >= 0)
    fail("{}: its initial value varies already. Ask only once.", variable.name);
  static_cast<void>(initial_value(data(), {index, -1}));
  const Key scalar = add({.name = variable.name + ".initial",
                          .unit = variable.unit,
                          .scalar = true,
                          .integer = variable.integer});
  Quantity& varied = edit(index);
  varied.varied_initial = scalar.index;
  varied.start = start;
  varied.start_cell = data().quantities[scalar.index].first_cell;
  update_starts(edit());
  return scalar;
}

HEADRACE_INLINE void Store::set_history(Key key, const std::vector<double>& values) {
  set_earlier(data().find(key), {values.rbegin(), values.rend()}, false);
}

HEADRACE_INLINE void Store::check_slot(int index, const SlotOptions& options) const {
  const ModelData& model = data();
  const Quantity& slot = model.quantities[index];
  if (slot.kind != Kind::function)
    fail("{} has no table or function, and so no options. Give a slot.", slot.name);
  const Quantity& x = model.quantities[slot.x()];
  const Quantity& z = model.quantities[slot.z()];
  for (int t = 0; t < static_cast<int>((std::max)(x.inputs.size(), z.inputs.size())); ++t) {
    if (!is_known(slot.input(t))) check_arguments(model, {index, t}, x.input(t), z.input(t));
  }
  Ranges ranges{model};
  FunctionInUse use = ranges.in_use(slot);
  if (ranges[slot.x()].unconnected || ranges[slot.z()].unconnected) {
    if (!slot.function->is_table()) return;
    use = {slot.function, Shape::nonconvex, slot.function->x_domain(), slot.function->z_domain()};
  }
  static_cast<void>(ranges.sampling(
      slot, [&] { return checked(use, options, {slot.name, x.unit, options.unit}); }));
}

HEADRACE_INLINE void Store::refuse_if_reading() const {
  if (!reading_) return;
  fail(
      "A formula tried to change, copy or solve its model while the model was reading it. Do "
      "that before the call that takes the formula.");
}

HEADRACE_INLINE void Store::set_options(Key key, SlotOptions options) {
  const int index = data().find(key);
  if (options.methods.empty()) options.methods = data().quantities[index].options.methods;
  if (options == idle().data().quantities[index].options) return;  // and the data stays shared
  check_slot(index, options);
  Quantity& quantity = edit(index);
  quantity.unit = options.unit;
  quantity.options = std::move(options);
}

}  // namespace headrace::detail
