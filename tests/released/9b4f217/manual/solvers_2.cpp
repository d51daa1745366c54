#include <headrace/headrace.hpp>
#include <headrace/lp/eigen.hpp>
namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  auto release = model.variable("release", {.lower = 0, .upper = 30});
  model.require(release[0] + 2.0 * release[1] <= 40.0);
  model.maximize(20.0 * release[0] + 50.0 * release[1]);

  const hr::LinearModel linear = model.linearize();
  const Eigen::SparseMatrix<double> a = hr::lp::matrix(linear.problem());
  fmt::print("{} x {}, coefficient {:g}, costs {:g}\n", a.rows(), a.cols(),
             a.coeff(0, linear.column(release[1])), hr::lp::as_vector(linear.problem().cost).sum());
  const std::string text = linear.to_lp();
  fmt::print("{}", text.substr(0, text.find("Subject To")));
}
