#include <headrace/expr.hpp>

#include "support/check.hpp"

namespace nonlinear_tags {

template <class E, class Tag>
constexpr bool carries = std::same_as<hr::CurvatureOf<E>, Tag>;

const hr::Term<hr::Linear> x;
const hr::Term<hr::Concave> cap;
const hr::Term<hr::Convex> cup;

static_assert(carries<decltype(hr::square(2 * x + 1)), hr::Convex>);
static_assert(carries<decltype(cap - hr::square(x)), hr::Concave>);
static_assert(carries<decltype(hr::abs(x - 3) + cup), hr::Convex>);
static_assert(carries<decltype(hr::minimum(cap, x, 4)), hr::Concave>);
static_assert(carries<decltype(hr::maximum(0, cup)), hr::Convex>);
static_assert(carries<decltype(-hr::maximum(hr::square(x), -cap)), hr::Concave>);

// What the rules of composition do not prove.
static_assert(carries<decltype(x * x), hr::Undecided>);
static_assert(carries<decltype(hr::square(cup)), hr::Undecided>);
static_assert(carries<decltype(hr::abs(cap)), hr::Undecided>);
static_assert(carries<decltype(hr::minimum(cup, x)), hr::Undecided>);
static_assert(carries<decltype(hr::DynamicSum{} * hr::DynamicSum{}), hr::Undecided>);

TEST_CASE("the least over an empty range is an error") {
  CHECK_ERROR(hr::minimum(std::vector<int>{}, [](int) { return x; }),
              "minimum: the range is empty");
}

}  // namespace nonlinear_tags
