#include "common/text.h"

#include <algorithm>
#include <clocale>
#include <cstdarg>
#include <cstdio>

namespace testsignal {

std::string text(const char* format, ...) {
  static locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  va_list measured;
  va_list printed;
  va_start(measured, format);
  va_copy(printed, measured);
  locale_t previous = uselocale(plain);
  std::string result(std::max(std::vsnprintf(nullptr, 0, format, measured), 0), '\0');
  std::vsnprintf(result.data(), result.size() + 1, format, printed);
  uselocale(previous);
  va_end(printed);
  va_end(measured);
  return result;
}

std::string counted(uint64_t count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

}  // namespace testsignal
