#include <headrace/policy.hpp>
#include <headrace/report.hpp>

#include "hydro/valley.hpp"

namespace {

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}

}  // namespace

TEST_CASE("a report has each part, loads nothing, and keeps names as text") {
  const std::string name = "<script>alert('x')</script>&\"";
  hydro::ReservoirOptions options = Valley::usual();
  options.name = name;
  Valley valley{options};
  const hydro::PowerPlant plant{
      valley.river,
      valley.upper,
      {.power = hydro::PowerFormula{0.9}, .tailwater = {{.input = 150}}, .max_flow = 120}};
  const auto revenue = hr::DynamicSum{
      hr::sum(valley.model.steps(), [&](int t) { return valley.price[t] * plant.energy[t]; })};
  valley.model.maximize(revenue);
  hr::Policy policy;
  policy.priority(name).add(plant.turbine[0] >= 200);
  policy.maximize("revenue", revenue);
  const auto result = policy.solve(valley.model, hr::Clp{});

  hr::report::Page page{name, valley.model, result.solution, {{name, "b", "c", "d"}, name}};
  page.add(valley.upper);
  page.add(plant, valley.price);
  page.add(result);
  page.add("Mine", name, {{name, {1, 1, 1, 1}}});
  const std::string html = page.html();
  check_mentions(html, "Pool", "limits", "spill", "Water value", "Power against price",
                 "Error by slot", "Tables", "</i>line<", "60%", "short by 80", "&#60;script&#62;");
  for (const char* unwanted : {"<script", "http", "src=", "nan", "inf "})
    CHECK(occurrences(html, unwanted) == 0);
  CHECK(occurrences(html, "<svg") == 3 + 3 + 1 + 3);
  CHECK_ERROR(page.add(plant, {1, 2}), "price", "2 values");
  CHECK(page.html() == html);
}

TEST_CASE("a year of hours is drawn as a band that keeps its extremes, in a small page") {
  hr::Model model = hourly(8760);
  model.variable("x", {.lower = 0, .upper = 1});
  hr::report::Page page{"year", model, model.solve(hr::Clp{})};
  std::vector<double> values(8760);
  values[4321] = 100;
  page.add("Mine", "spike", {{"", values}});
  const std::string html = page.html();
  CHECK(html.size() < 15000);
  check_mentions(html, " 37 ", "its band is their range");  // the top of the plot, less 4% of room
}

TEST_CASE("a report draws operators and smooth functions, at the steps where they are used") {
  hr::Model model{hr::Timeline{6, std::chrono::hours{1}}};
  const auto flow = model.variable("flow", {.lower = 0, .upper = 30});
  const auto head = model.variable("head", {.lower = 90, .upper = 100});
  const auto wear = model.slot(
      "wear", hr::SmoothCurve<hr::Convex>{[](double q) { return std::exp(q / 5); }}, flow);
  for (const int t : model.steps()) model.require(head[t] == 100 - flow[t] / 4);
  model.maximize(
      hr::sum(model.steps(), [&](int t) { return 0.05 * (t + 1) * flow[t] * head[t] - wear[t]; }) -
      hr::square(flow[2] - 12) - hr::abs(flow[5] - flow[4]));
  const std::string html = hr::report::Page{"Formulas", model, model.solve(hr::Clp{})}.html();
  check_mentions(html, "<td>wear<", "<td>flow * head<", "<td>square(flow + c)<",
                 "<td>abs(flow - flow)<");
  CHECK(occurrences(html, "nan") == 0);
  CHECK(model.linearize().tables().at(2).steps == std::vector{2});

  // A quadratic form is drawn as the square that the solve made of it.
  model.maximize(flow[0] * (6 - flow[0]));
  check_mentions(hr::report::Page{"Form", model, model.solve(hr::Clp{})}.html(),
                 "<td>square(flow)<");
}

TEST_CASE("a page of figures draws a fan by its quantiles, and keeps names as text") {
  hr::report::FigurePage page{"<b>"};
  page.add_fact("<i>", "&");
  page.add("Storage", {.title = "<lake>", .fan = {{0, 1}, {{0, 0, 0}, {100, 0, 50}}}});
  const std::string html = page.html();
  CHECK(occurrences(html, "<lake>") + occurrences(html, "<i>") + occurrences(html, "<h1><b>") == 0);
  // From 0 to 100 with a margin of 4 on each side, 50 is in the middle, and 25 and 75 are 231 off.
  check_mentions(html, "1000.0 500 ", "1000.0 731 1000.0 269 ");
  CHECK_ERROR(page.add("Storage", {.title = "none"}), "'none'");
  CHECK_ERROR(page.add("Storage", {.title = "short", .lines = {{"", {1, 2}, {1}}}}), "'short'");
  CHECK(page.html() == html);
}

TEST_CASE("a goal that falls short is never shown as 100%, however far its bound is") {
  for (const double none : {1e6, 1e9, 1e18}) {
    CAPTURE(none);
    hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
    const auto a = model.variable("a", {.lower = 0, .upper = none});
    const auto b = model.variable("b", {.lower = 0, .upper = none});
    model.require(a[0] >= 15);
    hr::Policy policy;
    policy.priority("flood").add(a[0] <= 10, {.label = "a"}).add(b[0] <= 10, {.label = "b"});
    const hr::PolicyResult result = policy.solve(model, hr::Clp{});
    const hr::PriorityReport& flood = result.priorities.at(0);
    CHECK(flood.satisfaction < 1);
    CHECK(flood.lowest_satisfaction < 1);
    CHECK(flood.shortfalls.at(0).satisfaction < 1);
    check_mentions(result.text(), "flood: 99.999", "the worst goal 99.999", "short by 5");
    hr::report::Page page{"Goals", model, result.solution};
    page.add(result);
    check_mentions(page.html(), "<td>99.99%<td>", "<i style=\"width:99.0%\">");
  }
}
