/// The page's text and looks. It has no script, and loads nothing.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace headrace::report::detail {

[[nodiscard]] inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const bool special = std::string_view{"&<>\"'"}.find(c) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", static_cast<int>(c))
                    : std::string(1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
  }
  return safe;
}

/// With commas between the thousands, and no exponent unless it is very large or small.
[[nodiscard]] inline std::string figure(double value, int digits = 4) {
  const double size = std::abs(value);
  if (!(size >= 1e-4 && size < 1e15)) return fmt::format("{:.2g}", value + 0.0);
  std::string text = size >= std::pow(10, digits) - 1 ? fmt::format("{:.0f}", value)
                                                      : fmt::format("{:.{}g}", value, digits);
  const int sign = value < 0 ? 1 : 0;
  for (int at = static_cast<int>((std::min)(text.find('.'), text.size())) - 3; at > sign; at -= 3)
    text.insert(at, ",");
  return text;
}

/// A share from 0 to 1, as a bar.
[[nodiscard]] inline std::string bar(double share) {
  return fmt::format(R"(<span class="bar"><i style="width:{:.1f}%"></i></span>)",
                     100 * std::clamp(share, 0.0, 1.0));
}

inline constexpr std::string_view style = R"(
:root{--ink:#1c2733;--soft:#5b6875;--rule:#e1e6eb;--paper:#fff;--c0:#0b6bb0;--c1:#d9730d;--c2:#1d8a5e;--c3:#9b4fa8;--limit:#b3372f}
@media(prefers-color-scheme:dark){:root{--ink:#e4e9ee;--soft:#9aa7b4;--rule:#2c3640;--paper:#151b21;--c0:#5ab0f0;--c1:#f5a04a;--c2:#4cc796;--c3:#cf8fdb;--limit:#f07f77}}
body{font:15px/1.4 system-ui,sans-serif;color:var(--ink);background:var(--paper);max-width:1280px;margin:0 auto;padding:16px;overflow-wrap:anywhere}
h1{font-size:1.6em;margin:.2em 0}h2{font-size:1.2em;margin:1.4em 0 .4em;padding-top:.6em;border-top:1px solid var(--rule)}
p{margin:.3em 0;color:var(--soft)}
.facts{display:flex;flex-wrap:wrap;gap:6px 32px;margin:12px 0}.facts b{display:block;font-size:1.25em}.facts span{color:var(--soft);font-size:.87em}
.charts{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,360px),1fr));gap:18px 28px}
figure{margin:0;min-width:0;display:flex;flex-direction:column;justify-content:space-between}figcaption{font-weight:600}figcaption small{font-weight:400;color:var(--soft)}
.key{font-size:.8em;color:var(--soft)}.key span{margin-right:12px}.key i{display:inline-block;width:14px;height:3px;margin-right:4px;vertical-align:middle}
.plot{position:relative;height:150px;margin:10px 8px 24px 62px;font-size:11px;color:var(--soft);white-space:nowrap}
.plot svg{width:100%;height:100%;display:block;overflow:visible}
.plot path{vector-effect:non-scaling-stroke;fill:none;stroke-width:1.5;stroke-linejoin:round}
.plot .grid{stroke:var(--rule);stroke-width:1}.plot .dashed{stroke-dasharray:5 4}.plot .dots{stroke-width:5;stroke-linecap:round;opacity:.55}
.y{position:absolute;right:100%;margin-right:6px;transform:translateY(-50%)}.x{position:absolute;top:100%;margin-top:4px}
table{border-collapse:collapse;width:100%;max-width:900px}th,td{text-align:left;padding:4px 12px 4px 0;border-bottom:1px solid var(--rule);vertical-align:top}
th{color:var(--soft);font-weight:400;font-size:.87em;overflow-wrap:normal}td:first-child{width:46%}td+td{overflow-wrap:normal;font-size:.93em}td p{font-size:.87em;overflow-wrap:anywhere}
.bar{display:block;min-width:50px;height:8px;margin-top:6px;background:var(--rule)}.bar i{display:block;height:100%;background:var(--c0)}
)";

[[nodiscard]] inline std::string page_start(std::string_view title) {
  return fmt::format(
      "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" "
      "content=\"width=device-width,initial-scale=1\">\n<title>{0}</title><style>{1}</"
      "style>\n<h1>{0}</h1>\n",
      escaped(title), style);
}

[[nodiscard]] inline std::string fact(std::string_view value, std::string_view name) {
  return fmt::format("<div><b>{}</b><span>{}</span></div>", escaped(value), escaped(name));
}

/// Headings, each with the HTML of its charts.
using Sections = std::vector<std::pair<std::string, std::string>>;

/// The charts under a heading, which may be new.
[[nodiscard]] inline std::string& section_of(Sections& sections, const std::string& heading) {
  const auto found = std::find_if(sections.begin(), sections.end(),
                                  [&](const auto& each) { return each.first == heading; });
  return found != sections.end() ? found->second : sections.emplace_back(heading, "").second;
}

[[nodiscard]] inline std::string sections_html(const Sections& sections) {
  std::string text;
  for (const auto& [heading, charts] : sections)
    text += "<h2>" + escaped(heading) + "</h2><div class=\"charts\">\n" + charts + "</div>\n";
  return text;
}

}  // namespace headrace::report::detail
