// Replaces the program's operator new, to count allocations.
#include <cstdlib>
#include <new>

#include "../../benchmarks/chain.hpp"
#include "support/check.hpp"

namespace {
thread_local long allocations = 0;
}  // namespace

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size + 1);
}
void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc{};
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

TEST_CASE("no row allocates, from the expression to the matrix") {
  const auto count = [](int steps) {
    const chain::Data data{2, steps};
    const long before = allocations;
    CHECK(chain::model(data).linearize().problem().rows() == 8 * steps - 2);
    return allocations - before;
  };
  const long few = count(100);
  CHECK(few > 0);
  CHECK(count(6400) - few < 50);  // for 50,000 more rows: the arrays grow a few more times
}

TEST_CASE("a row of nested sums allocates nothing in the long run") {
  hr::Model model{hr::Timeline{2000, std::chrono::hours{1}}};
  const std::vector plants{model.variable("a"), model.variable("b")};
  const std::vector weights{1.0, 2.0};
  const long before = allocations;
  for (const int t : model.steps()) {
    model.require(hr::sum(weights, [&](double w) {
                    return hr::sum(plants, [&](hr::Variable q) { return w * q[t]; });
                  }) <= 1);
  }
  CHECK(allocations - before < 50);
}
