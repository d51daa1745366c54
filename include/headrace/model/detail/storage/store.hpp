/// Owns a model's data, and makes each change to it whole or not at all.
///
/// Solutions and copies share the data, which is copied when the model next changes.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/model/detail/storage/recorder.hpp>

namespace headrace::detail {

void check_bounds(std::string_view name, Interval bounds);

class Store {
 public:
  explicit Store(Timeline timeline);

  Store(const Store& other);
  Store(Store&& other) noexcept;
  Store& operator=(Store other);
  ~Store();

  [[nodiscard]] const ModelData& data() const {
    if (!data_) [[unlikely]]
      refuse_moved();
    return *data_;
  }

  /// The same as the data's, but it stays in place when the data is copied.
  [[nodiscard]] const Timeline& timeline() const {
    if (!timeline_) [[unlikely]]
      refuse_moved();
    return *timeline_;
  }

  [[nodiscard]] std::shared_ptr<const ModelData> share() const { return lend(); }

  [[nodiscard]] ModelData& edit() {
    if (idle().lent_.load(std::memory_order_relaxed)) [[unlikely]]
      unshare();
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

  Key add(Quantity quantity, std::optional<double> initial = {});

  /// While one of these lives, changes to the model are on trial: unless `commit` is reached, its
  /// end takes them back. Transactions nest.
  class Transaction {
   public:
    explicit Transaction(Store& store);
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;
    ~Transaction();

    void commit() { committed_ = true; }

    /// To be called before an earlier quantity changes.
    void save(int index);

    void save_objective();

   private:
    [[gnu::cold]] void roll_back(ModelData& data);

    Store& store_;
    Transaction* outer_;
    int quantities_;
    int cells_;
    std::size_t preparations_;
    std::size_t assumptions_;
    std::size_t unnamed_cells_;
    Constraints::Mark constraints_;
    std::vector<std::pair<int, Quantity>> saved_;
    std::optional<std::pair<Definition, lp::Sense>> objective_;
    bool committed_ = false;
  };

  void set_objective(Definition objective, lp::Sense sense);

  /// Where a constraint's terms are recorded before `add_constraint`.
  [[nodiscard]] std::vector<StoredTerm>& draft() {
    draft_.clear();
    return draft_;
  }

  /// Adds the terms of the draft, which `recorder` has just recorded, as a constraint. The bounds
  /// come apart because g++ stalls the processor when it reloads an `Interval` as one vector.
  Key add_constraint(const Recorder& recorder, double lower, double upper, std::string_view label);

  /// Gives a link a new definition, unless that closes a cycle.
  void redefine(int link, Definition definition);

  void set_bounds(Cell cell, Interval bounds);

  void set_bounds(Key key, Interval bounds);

  void set_input(Cell cell, double value);

  void clear_input(Key key);

  void set_initial(Key key, double value);

  Key vary_initial(Key key, Start start);

  void set_history(Key key, const std::vector<double>& values);

  void set_options(Key key, SlotOptions options);

  /// Checks a table slot as far as can be done now. Linearizing checks it again, in full.
  void check_slot(int index, const SlotOptions& options) const;

 private:
  [[noreturn]] static void refuse_moved();
  void refuse_if_reading() const;

  /// Sets earlier values, the latest first, and keeps any older ones if `keep_older`. Those of a
  /// binding curve go to its argument.
  void set_earlier(int index, std::vector<double> values, bool keep_older);

  [[nodiscard]] std::shared_ptr<ModelData> lend() const {
    idle().lent_.store(true, std::memory_order_relaxed);
    return data_;
  }

  /// Makes sure that this store has the data to itself, by a copy if need be.
  [[gnu::cold]] void unshare();

  [[nodiscard]] const Store& idle() const {
    if (reading_ || !data_) [[unlikely]] {
      refuse_if_reading();
      static_cast<void>(data());
    }
    return *this;
  }

  std::shared_ptr<ModelData> data_;
  std::shared_ptr<const Timeline> timeline_;
  std::uint32_t stamp_ = new_stamp();
  mutable std::atomic<bool> lent_{true};  ///< others may have shared the data since the last change
  std::vector<StoredTerm> draft_;
  bool reading_ = false;
  Transaction* transaction_ = nullptr;
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/store.ipp>
#endif
