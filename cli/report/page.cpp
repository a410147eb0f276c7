// A verdict as a web page. It has no script, and its policy lets it load nothing.

#include <glib.h>

#include "cli/report/plot.h"
#include "cli/report/wording.h"
#include "common/report/json.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="generator" content="gst-testsignal">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
  max-width: 960px; margin: 24px auto; padding: 0 16px; overflow-wrap: anywhere }
header { color: #fff; border-radius: 8px; padding: 18px 24px; print-color-adjust: exact }
header.passed { background: #17703c } header.failed { background: #b3261e }
header.unmeasured { background: #8a5a00 }
header p { margin: 2px 0 } header .input { font-size: 18px; font-weight: 600 }
h1 { margin: 0; font-size: 30px }
h2 { margin: 28px 0 10px; font-size: 19px; border-bottom: 1px solid #d5dae1 }
h3 { margin: 0; font: 700 17px ui-monospace, monospace; color: #b3261e }
.fault { display: flex; flex-wrap: wrap; gap: 8px 20px; margin: 18px 0; padding-left: 14px;
  border-left: 4px solid #b3261e; break-inside: avoid }
.fault > * { flex: 1 1 380px; margin: 0 } .fault p { margin: 6px 0 }
figure { margin: 14px 0; break-inside: avoid }
figcaption, footer, summary, th { color: #55606e } figcaption b { color: #1c2430 }
img { display: block; max-width: 100%; max-height: 720px; border-radius: 4px }
table { border-collapse: collapse }
th { text-align: left; font-weight: 400; white-space: nowrap }
th, td { padding: 3px 24px 3px 0; vertical-align: top; font-variant-numeric: tabular-nums }
ul { margin: 0; padding-left: 20px } summary { cursor: pointer; margin: 8px 0 }
svg text { font-size: 12px; fill: #55606e }
.grid { stroke: #e3e7ec } .limit { stroke: #b3261e; stroke-dasharray: 6 4 }
.marked { fill: #fbdcd9 }
.curve { stroke: currentColor; stroke-width: 1.6; stroke-linejoin: round; fill: currentColor;
  fill-opacity: .35 }
.c0 { color: #1463c4 } .c1 { color: #c25e00 } .c2 { color: #59636e } .c3 { color: #7b3fb5 }
figcaption span { margin-left: 16px }
footer { margin: 28px 0; font-size: 13px }
</style>
)";

constexpr size_t kRangesShown = 6;

// `inside` is markup; leaf() takes plain text.
std::string tag(const std::string& name, const std::string& inside, const char* style = nullptr) {
  return '<' + name + (style != nullptr ? text(R"( class="%s">)", style) : ">") + inside + "</" +
         name + ">\n";
}
std::string leaf(const std::string& name, const std::string& words, const char* style = nullptr) {
  return tag(name, markup_text(words), style);
}

std::string section(const std::string& title, const std::string& inside) {
  return inside.empty() ? "" : tag("section", leaf("h2", title) + inside);
}

std::string list_of(const std::vector<std::string>& sentences) {
  std::string items;
  for (const std::string& sentence : sentences) items += leaf("li", as_sentence(sentence));
  return items.empty() ? "" : tag("ul", items);
}

std::string table_of(const std::vector<Verdict::Row>& rows) {
  std::string lines;
  for (const auto& [title, words] : rows) {
    lines += tag("tr", leaf("th", title) + leaf("td", words));
  }
  return lines.empty() ? "" : tag("table", lines);
}

std::string figure_of(const Illustration& picture) {
  if (picture.bytes.empty()) return "";
  const Owned<gchar, g_free> coded(
      g_base64_encode(reinterpret_cast<const guchar*>(picture.bytes.data()), picture.bytes.size()));
  return tag("figure",
             text(R"(<img alt="%s" src="data:%s;base64,%s">)", markup_text(picture.caption).c_str(),
                  picture.media_type.c_str(), coded.get()) +
                 leaf("figcaption", picture.caption));
}

std::string figure_of(const Plot& plot, const std::vector<TimeRange>& marked) {
  const std::string svg = to_svg(plot, marked);
  if (svg.empty()) return "";
  std::string legend = leaf("b", plot.title + ", " + plot.unit);
  for (size_t i = 0; i < plot.curves.size() && plot.curves.size() > 1; ++i) {
    if (plot.curves[i].series.points().empty()) continue;
    legend += leaf("span", "■ " + plot.curves[i].name, text("c%zu", i).c_str());
  }
  return tag("figure", tag("figcaption", legend) + svg);
}

std::string article_of(const Verdict::Finding& fault) {
  std::string words = leaf("h3", fault.name) + leaf("p", as_sentence(fault.text));
  if (!fault.cause.empty()) {
    words += tag("p", leaf("b", "Usual cause:") + markup_text(fault.cause + '.'));
  }
  if (!fault.ranges.empty()) {
    words += tag("p", leaf("b", "When:") + markup_text(ranges_text(fault.ranges, kRangesShown)));
  }
  if (fault.ranges.size() > kRangesShown) {
    words += tag("details", leaf("summary", "Every range") +
                                leaf("p", ranges_text(fault.ranges, fault.ranges.size())));
  }
  return tag("article", tag("div", words) + figure_of(fault.picture), "fault");
}

std::string text_of(const Value& value) {
  return std::visit(Overloaded{
                        [](bool flag) -> std::string { return flag ? "true" : "false"; },
                        [](double number) { return text("%.5g", number); },
                        [](const std::string& words) { return words; },
                        [](const std::vector<double>& numbers) {
                          std::string list;
                          for (const double number : numbers) list += text("%.4g ", number);
                          return list;
                        },
                        [](const std::vector<std::string>& texts) { return joined(texts, "; "); },
                        [](auto count) { return std::to_string(count); },
                    },
                    value);
}

std::string header_of(const Verdict& verdict) {
  std::string lines = leaf("h1", verdict.headline()) + leaf("p", verdict.input, "input");
  std::vector<std::string> names;
  names.reserve(verdict.faults.size());
  for (const Verdict::Finding& fault : verdict.faults) names.push_back(fault.name);
  for (const std::string& line : {joined({verdict.signal, verdict.description}, " · "),
                                  as_sentence(verdict.error), joined(names)}) {
    if (!line.empty()) lines += leaf("p", line);
  }
  constexpr const char* kStyles[] = {"passed", "failed", "unmeasured"};
  return tag("header", lines, kStyles[static_cast<int>(verdict.outcome())]);
}

std::string appendix_of(const Verdict& verdict) {
  std::vector<Verdict::Row> rows;
  for (const auto& [name, value] : verdict.figures.entries()) {
    rows.push_back({name, text_of(value)});
  }
  if (rows.empty()) return "";
  return leaf("p", joined(verdict.checked)) +
         tag("details", leaf("summary", "Every figure") + table_of(rows));
}

}  // namespace

std::string to_html(const Verdict& verdict) {
  std::string faults;
  std::vector<TimeRange> marked;
  for (const Verdict::Finding& fault : verdict.faults) {
    faults += article_of(fault);
    marked.insert(marked.end(), fault.ranges.begin(), fault.ranges.end());
  }
  std::string over_time;
  std::string curves;
  for (const Plot& plot : verdict.plots) {
    (plot.x_title.empty() ? over_time : curves) += figure_of(plot, marked);
  }
  std::string pictures;
  for (const Illustration& picture : verdict.pictures) pictures += figure_of(picture);
  std::vector<Verdict::Row> rows = verdict.rows;
  if (!verdict.source.empty()) rows.insert(rows.begin(), {"Made as", verdict.source});
  if (!verdict.allowed.empty()) rows.push_back({"Allowed", joined(verdict.allowed)});

  const Owned<GDateTime, g_date_time_unref> now(g_date_time_new_now_utc());
  const Owned<gchar, g_free> date(g_date_time_format(now.get(), "%Y-%m-%d at %H:%M UTC"));
  return kHead + leaf("title", verdict.headline() + " · " + verdict.input) + "</head>\n" +
         tag("body", header_of(verdict) + section("Faults", faults) +
                         section("What changed", list_of(verdict.changes)) +
                         section("Figures", table_of(rows)) +
                         section("Notes", list_of(verdict.notes)) +
                         section("Over time", over_time) + section("Response", curves) +
                         section("Picture and scopes", pictures) +
                         section("What was checked", appendix_of(verdict)) +
                         leaf("footer", text("Checked by gst-testsignal on %s.", date.get()))) +
         "</html>\n";
}

}  // namespace testsignal::cli
