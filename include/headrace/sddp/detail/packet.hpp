/// What a task hands back through an executor, which carries only numbers.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include <headrace/sddp/detail/cuts.hpp>

namespace headrace::sddp::detail {

/// It is read in the order in which it was written.
class Packet {
 public:
  Packet() = default;
  explicit Packet(Vector numbers) : numbers_{std::move(numbers)} {}

  void put(double number) { numbers_.push_back(number); }
  void put(const Vector& list) {
    put(static_cast<double>(list.size()));
    numbers_.insert(numbers_.end(), list.begin(), list.end());
  }
  void put(const std::string& text) { put(Vector(text.begin(), text.end())); }

  [[nodiscard]] double number() { return numbers_[read_++]; }
  [[nodiscard]] int whole() { return static_cast<int>(number()); }
  [[nodiscard]] Vector list() {
    Vector all(whole());
    for (double& each : all) each = number();
    return all;
  }
  [[nodiscard]] std::string text() {
    std::string all(whole(), ' ');
    for (char& each : all) each = static_cast<char>(whole());
    return all;
  }

  [[nodiscard]] Vector numbers() && { return std::move(numbers_); }

 private:
  Vector numbers_;
  std::size_t read_ = 0;
};

}  // namespace headrace::sddp::detail
