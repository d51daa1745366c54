#include <vector>

#include <headrace/core/executor.hpp>

#include "support/check.hpp"

TEST_CASE("a negative number of tasks is an error, on any executor") {
  struct Unchecked {
    [[nodiscard]] std::vector<std::vector<double>> map(int /*count*/,
                                                       const hr::Task& /*task*/) const {
      return {};
    }
  };
  const hr::Task task = [](int) { return std::vector<double>{}; };
  CHECK_ERROR(hr::Threads{}.map(-1, task), "-1 tasks");
  CHECK_ERROR(hr::AnyExecutor{Unchecked{}}.map(-1, task), "-1 tasks");
  CHECK(hr::Threads{}.map(0, task).empty());
}
