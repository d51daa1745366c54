/// Owns a model's data, and makes each change to it whole or not at all.
///
/// Solutions and copies share the data, which is copied when the model next changes.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <headrace/model/detail/storage/recorder.hpp>

namespace headrace::detail {

/// The library's only shared state. An address could not tell a model from one that is gone.
[[nodiscard]] inline std::uint32_t new_stamp() noexcept {
  static std::atomic<std::uint32_t> last{0};
  return ++last;
}

/// Crossed bounds pass: they make a model infeasible, not malformed.
[[nodiscard]] constexpr bool are_bounds(Interval bounds) {
  return bounds.lower < infinity && bounds.upper > -infinity;
}

inline void check_bounds(std::string_view name, Interval bounds) {
  if (are_bounds(bounds)) return;
  fail("{}: the bounds are {} to {}. Give numbers, or -infinity below and infinity above for none.",
       name, bounds.lower, bounds.upper);
}

class Store {
 public:
  explicit Store(Timeline timeline)
      : data_{std::make_shared<ModelData>(ModelData{std::move(timeline)})} {}

  Store(const Store& other) : data_{other.idle().data_} {}
  Store(Store&& other) noexcept
      : data_{std::move(other.data_)}, stamp_{std::exchange(other.stamp_, new_stamp())} {}
  Store& operator=(Store other) {
    refuse_if_reading();
    if (transaction_ != nullptr)
      fail("A model cannot be assigned to within atomically(). Do it outside.");
    data_ = std::move(other.data_);
    stamp_ = other.stamp_;
    return *this;
  }
  ~Store() = default;

  [[nodiscard]] const ModelData& data() const {
    if (!data_) [[unlikely]]
      fail("The model was moved from. Use the one that it was moved to.");
    return *data_;
  }

  [[nodiscard]] std::shared_ptr<const ModelData> share() const { return idle().data_; }

  [[nodiscard]] ModelData& edit() {
    if (idle().data_.use_count() > 1) [[unlikely]]
      data_ = std::make_shared<ModelData>(*data_);
    return *data_;
  }

  [[nodiscard]] Quantity& edit(int index) {
    ModelData& data = edit();
    if (transaction_ != nullptr) transaction_->save(index);
    return data.quantities[index];
  }

  [[nodiscard]] Quantity& edit(Key key) { return edit(data().find(key)); }

  /// While one of these lives the user's formulas may run, and they must not change the model.
  class Reading {
   public:
    explicit Reading(Store& store) : data_{store.edit()}, flag_{store.reading_} { flag_ = true; }
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    ~Reading() { flag_ = false; }

    [[nodiscard]] ModelData& data() const { return data_; }

   private:
    ModelData& data_;
    bool& flag_;
  };

  Key add(Quantity quantity, std::optional<double> initial = {}) {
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

  /// While one of these lives, changes to the model are on trial: unless `commit` is reached, its
  /// end takes them back. Transactions nest.
  class Transaction {
   public:
    explicit Transaction(Store& store)
        : store_{store},
          outer_{store.transaction_},
          quantities_{store.edit().size()},
          constraints_{store.data_->constraints.mark()} {
      store.transaction_ = this;
    }
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;
    ~Transaction() {
      store_.transaction_ = outer_;
      if (!committed_ && store_.data_) roll_back(store_.edit());
    }

    void commit() { committed_ = true; }

    /// To be called before an earlier quantity changes.
    void save(int index) {
      if (outer_ != nullptr) outer_->save(index);
      const auto same = [&](const auto& entry) { return entry.first == index; };
      if (index >= quantities_ || std::any_of(saved_.begin(), saved_.end(), same)) return;
      saved_.emplace_back(index, store_.data_->quantities[index]);
    }

    void save_objective() {
      if (outer_ != nullptr) outer_->save_objective();
      if (!objective_) objective_.emplace(store_.data_->objective, store_.data_->sense);
    }

   private:
    void roll_back(ModelData& data) {
      for (; data.size() > quantities_; data.quantities.pop_back())
        data.cells -= data.quantities.back().length;
      for (auto& [index, quantity] : saved_) data.quantities[index] = std::move(quantity);
      data.constraints.go_back(constraints_);
      std::erase_if(data.authors,
                    [&](Key author) { return author.index >= data.constraints.size(); });
      if (objective_) {
        data.objective = std::move(objective_->first);
        data.sense = objective_->second;
      }
      store_.stamp_ = new_stamp();  // so that the handles made meanwhile are refused
    }

    Store& store_;
    Transaction* outer_;
    int quantities_;
    Constraints::Mark constraints_;
    std::vector<std::pair<int, Quantity>> saved_;
    std::optional<std::pair<Definition, lp::Sense>> objective_;
    bool committed_ = false;
  };

  void set_objective(Definition objective, lp::Sense sense) {
    ModelData& data = edit();
    if (transaction_ != nullptr) transaction_->save_objective();
    data.objective = std::move(objective);
    data.sense = sense;
  }

  /// Where a constraint's terms are recorded before `add_constraint`.
  [[nodiscard]] std::vector<StoredTerm>& draft() {
    draft_.clear();
    return draft_;
  }

  Key add_constraint(Interval bounds, std::string_view label) {
    ModelData& data = *data_;
    const Key key{data.constraints.size(), stamp_};
    if (key.index == max_cells)
      fail("The model has more constraints than a solver can index. Split it.");
    if (data.authors.empty() || data.authors.back().stamp != stamp_) data.authors.push_back(key);
    data.constraints.add(draft_, bounds, label);
    return key;
  }

  /// Gives a link a new definition, unless that closes a cycle.
  void redefine(int link, Definition definition) {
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

  /// The cell that a term means, which must lie within the timeline.
  [[nodiscard]] Cell find_step(const Place& place) const {
    const Cell cell = data().find(place);
    if (cell.step < 0) data().refuse_step(cell);
    return cell;
  }

  void set_bounds(Cell cell, Interval bounds) {
    if (data()[cell].kind != Kind::variable) {
      fail("{} is not a decision, so it has no bounds. Use require().", data().name(cell));
    }
    if (!are_bounds(bounds)) check_bounds(data().name(cell), bounds);
    Quantity& variable = edit(cell.quantity);
    variable.step_bounds.resize(variable.length, variable.bounds);
    variable.step_bounds[cell.step] = bounds;
  }

  void set_bounds(Key key, Interval bounds) {
    Quantity& variable = edit(key);
    check_bounds(variable.name, bounds);
    variable.bounds = bounds;
    variable.step_bounds.clear();
  }

  void set_input(Cell cell, double value) {
    Quantity& quantity = edit(cell.quantity);
    check_finite(quantity.name, cell.step, value);
    quantity.inputs.resize(quantity.length, unknown);
    quantity.inputs[cell.step] = value;
  }

  void clear_input(Key key) {
    Quantity& quantity = edit(key);
    if (quantity.kind == Kind::input)
      fail("{} is nothing but input. Use set_input() to change it.", quantity.name);
    quantity.inputs.clear();
  }

  void set_initial(Key key, double value) {
    Quantity& quantity = edit(key);
    check_finite(quantity.name, -1, value);
    if (quantity.history.empty()) quantity.history.resize(1);
    quantity.history[0] = value;
  }

  Key vary_initial(Key key) {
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

  void set_history(Key key, const std::vector<double>& values) {
    Quantity& quantity = edit(key);
    int step = -static_cast<int>(values.size());
    for (const double value : values) check_finite(quantity.name, step++, value);
    quantity.history.assign(values.rbegin(), values.rend());
  }

  /// Checks a table slot as far as can be done now. Linearizing checks it again, in full.
  void check_slot(int index, const SlotOptions& options) const {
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

 private:
  static constexpr int max_cells = 1'000'000'000;
  static constexpr int max_quantities = 1 << 27;

  void refuse_if_reading() const {
    if (!reading_) return;
    fail(
        "A formula tried to change, copy or solve its model while the model was reading it. Do "
        "that before the call that takes the formula.");
  }

  [[nodiscard]] const Store& idle() const {
    if (reading_ || !data_) [[unlikely]] {
      refuse_if_reading();
      static_cast<void>(data());
    }
    return *this;
  }

  std::shared_ptr<ModelData> data_;
  std::uint32_t stamp_ = new_stamp();
  std::vector<StoredTerm> draft_;
  bool reading_ = false;
  Transaction* transaction_ = nullptr;
};

}  // namespace headrace::detail
