#include "cli/report/wording.h"

#include <algorithm>
#include <cmath>

#include "common/report/json.h"
#include "common/text.h"

namespace testsignal::cli {

std::string as_sentence(std::string words) {
  if (words.empty()) return words;
  // A first word such as "av-offset" is a name, and keeps its spelling.
  if (words.find('-') >= words.find(' ')) words[0] = g_ascii_toupper(words[0]);
  return words.back() == '.' ? words : words + '.';
}

std::string joined(const std::vector<std::string>& parts, const std::string& between) {
  std::string all;
  for (const std::string& part : parts) {
    if (!part.empty()) all += (all.empty() ? "" : between) + part;
  }
  return all;
}

std::string clock_text(double seconds) {
  const long long ms = std::llround(std::max(seconds, 0.0) * 1000);
  return text("%lld:%02lld:%02lld.%03lld", ms / 3600000, ms / 60000 % 60, ms / 1000 % 60,
              ms % 1000);
}

std::string ranges_text(const std::vector<TimeRange>& ranges, size_t most) {
  std::vector<std::string> parts;
  for (size_t i = 0; i < std::min(most, ranges.size()); ++i) {
    parts.push_back(clock_text(ranges[i].start) + " to " + clock_text(ranges[i].end));
  }
  if (ranges.size() > most) parts.push_back(text("and %zu more", ranges.size() - most));
  return joined(parts);
}

std::string printable(const std::string& words) {
  const std::string valid = valid_utf8(words);
  std::string result;
  for (const char* at = valid.c_str(); *at != '\0'; at = g_utf8_next_char(at)) {
    const gunichar c = g_utf8_get_char(at);
    const bool unfit = (g_unichar_iscntrl(c) && c != '\n') || c == 0xfffe || c == 0xffff;
    result += unfit ? "\uFFFD" : std::string_view(at, g_utf8_next_char(at));
  }
  return result;
}

std::string markup_text(const std::string& words) {
  return Owned<gchar, g_free>(g_markup_escape_text(printable(words).c_str(), -1)).get();
}

}  // namespace testsignal::cli
