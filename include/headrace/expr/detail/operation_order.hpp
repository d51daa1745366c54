/// The order in which nested operations are read.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include <headrace/expr/detail/term_list.hpp>

namespace headrace::detail {

/// An operation and all those within it, the inner ones first. One that is shared comes once, so a
/// `DynamicSum` that was built from itself in a loop is not read an exponential number of times.
class OperationOrder {
 public:
  explicit OperationOrder(const Operation& outermost) {
    std::vector<const Operation*> pending{&outermost};
    while (!pending.empty()) {
      const Operation* top = pending.back();
      const std::size_t waiting = pending.size();
      for (const TermList& operand : top->operands) {
        for (const auto& inner : operand.operations) {
          if (!places_.contains(inner.first.get())) pending.push_back(inner.first.get());
        }
      }
      if (pending.size() > waiting) continue;
      pending.pop_back();
      if (places_.emplace(top, all_.size()).second) all_.push_back(top);
    }
  }

  [[nodiscard]] const std::vector<const Operation*>& all() const { return all_; }
  [[nodiscard]] std::size_t place_of(const SharedOperation& operation) const {
    return places_.at(operation.get());
  }

 private:
  std::vector<const Operation*> all_;
  std::map<const Operation*, std::size_t> places_;
};

}  // namespace headrace::detail
