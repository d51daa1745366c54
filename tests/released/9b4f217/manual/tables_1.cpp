#include <headrace/headrace.hpp>
namespace hr = headrace;

int main() {
  const hr::Curve<hr::Concave> pool{{439400, 455900, 472600, 489600, 507000},
                                    {440, 441, 442, 443, 445},
                                    {.name = "pool"}};
  fmt::print("{:g} {:g}\n", pool(464250), pool.x_at(441.5));

  pool.check({.range = {439400, 489600}});  // concave up to 443 ft
  try {
    pool.check();
  } catch (const hr::Error& error) {
    fmt::print("{}\n", error.what());
  }

  // Each block is a head, its flows, and the power at each.
  const hr::Surface<hr::Concave> power{{100, {0, 10, 20}, {0, 2000, 3000}},
                                       {200, {0, 10, 20, 25}, {0, 2500, 3500, 3800}}};
  fmt::print("{:g}\n", power(15, 150));
}
