#include <headrace/io.hpp>
namespace hr = headrace;

int main() {
  // hr::io::read_csv("tailwater.csv") reads a file.
  const hr::io::Sheet sheet{"Tailwater rating, 2019\n"
                            "Outflow (cfs);Tailwater (ft)\n"
                            "0;338,2\n"
                            "175.000;351,05\n"
                            "Source: a survey\n",
                            "tailwater.csv"};
  const auto curve = sheet.curve<hr::Linear>({"outflow", "m3/s"}, {"tailwater", "m"});
  fmt::print("{:.2f} m\n", curve(1000));
}
