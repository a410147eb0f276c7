// A verdict for a terminal.

#include <glib.h>

#include <sstream>

#include "cli/report/verdict.h"
#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr long kColumns = 100;
constexpr long kMargin = 13;
constexpr size_t kRangesShown = 4;

long columns_of(const std::string& words) { return g_utf8_strlen(words.c_str(), -1); }

// `words` beside `title`, folded under themselves.
std::string entry(const std::string& title, const std::string& words) {
  std::string lines = "  " + printable(title);
  lines.append(std::max(kMargin - 1 - columns_of(lines), 0L), ' ');
  long column = columns_of(lines);
  std::istringstream stream(printable(words));
  for (std::string word; stream >> word;) {
    if (column > kMargin && column + 1 + columns_of(word) > kColumns) {
      column = kMargin - 1;
      lines += '\n' + std::string(column, ' ');
    }
    lines += ' ' + word;
    column += 1 + columns_of(word);
  }
  return lines + '\n';
}

std::string entries(const std::string& title, const std::vector<std::string>& sentences) {
  std::string lines;
  for (const std::string& sentence : sentences) {
    lines += entry(lines.empty() ? title : "", as_sentence(sentence));
  }
  return lines;
}

}  // namespace

std::string to_terminal(const Verdict& verdict, bool colour) {
  const auto styled = [&](const char* style, const std::string& words) {
    return colour ? text("\033[%sm%s\033[0m", style, words.c_str()) : words;
  };
  std::string out = styled("1", printable(verdict.input)) + '\n';
  out += entry("Signal", verdict.signal);
  if (!verdict.source.empty()) out += entry("Made as", verdict.source);
  out += entry(verdict.source.empty() ? "Format" : "Arrived as", verdict.description);
  out += entries("Changed", verdict.changes);
  for (const auto& [title, words] : verdict.rows) out += entry(title, words);
  out += entries("Note", verdict.notes);
  if (!verdict.allowed.empty()) out += entry("Allowed", joined(verdict.allowed));

  for (const Verdict::Finding& fault : verdict.faults) {
    out += '\n' + styled("1;31", fault.name) + '\n' + entry("Found", as_sentence(fault.text));
    if (!fault.cause.empty()) out += entry("", "Usual cause: " + fault.cause + '.');
    if (!fault.ranges.empty()) out += entry("When", ranges_text(fault.ranges, kRangesShown));
  }
  constexpr const char* kStyles[] = {"1;32", "1;31", "1;33"};
  return out + '\n' + styled(kStyles[static_cast<int>(verdict.outcome())], verdict.headline()) +
         '\n';
}

}  // namespace testsignal::cli
