#include "common/report/report_file.h"

#include <unistd.h>

#include <cerrno>
#include <charconv>

#include "common/error.h"
#include "common/report/json.h"
#include "common/text.h"

namespace testsignal {
namespace {

using Chars = Owned<gchar, g_free>;

bool is_csv(const std::string& path) {
  const Chars lower(g_ascii_strdown(path.c_str(), -1));
  if (g_str_has_suffix(lower.get(), ".csv")) return true;
  if (g_str_has_suffix(lower.get(), ".jsonl")) return false;
  throw Error(Error::Cause::settings,
              text("the report's name must end in .jsonl or .csv: \"%s\"", path.c_str()));
}

std::string shortest(double number) {
  char digits[32];
  return {digits, std::to_chars(digits, digits + sizeof digits, number).ptr};
}

// Quoted as RFC 4180 has it. An apostrophe keeps a spreadsheet from running text as a formula.
std::string csv_text(const std::string& words) {
  std::string cell = words.find_first_of("=+-@\t\r'") == 0 ? "\"'" : "\"";
  for (const char c : valid_utf8(words)) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string csv_cell(const Value& value) {
  return std::visit(Overloaded{
                        [](bool flag) -> std::string { return flag ? "true" : "false"; },
                        [](double number) { return shortest(number); },
                        [](const std::string& words) { return csv_text(words); },
                        [](const std::vector<double>& numbers) {
                          std::string list;
                          for (const double number : numbers) {
                            list += (list.empty() ? "" : ",") + shortest(number);
                          }
                          return "\"[" + list + "]\"";
                        },
                        [](const std::vector<std::string>& texts) {
                          std::string list;
                          for (const std::string& words : texts)
                            list += (list.empty() ? "" : "; ") + words;
                          return csv_text(list);
                        },
                        [](auto count) { return std::to_string(count); },
                    },
                    value);
}

template <class Cell>
std::string csv_line(const std::vector<std::string>& columns, const Cell& cell) {
  std::string line;
  for (const std::string& column : columns) line += cell(column) + ',';
  line.back() = '\n';
  return line;
}

}  // namespace

ReportFile::ReportFile(std::string path, const std::vector<std::string>& columns)
    : path_(std::move(path)),
      csv_(is_csv(path_)),
      columns_({"version", "type"}),
      file_(std::fopen(path_.c_str(), "we")) {
  if (!file_) {
    throw Error(Error::Cause::open,
                text("cannot open the report \"%s\": %s", path_.c_str(), g_strerror(errno)));
  }
  columns_.insert(columns_.end(), columns.begin(), columns.end());
  if (csv_) append(csv_line(columns_, [](const std::string& column) { return column; }));
}

void ReportFile::write(const std::string& type, const Record& record) {
  Record whole;
  whole.set("version", kReportVersion);
  whole.set("type", type);
  whole.set_all(record);
  if (!csv_) return append(json_line(json_of(whole)));
  append(csv_line(columns_, [&](const std::string& column) {
    const Value* value = whole.find(column);
    return value != nullptr ? csv_cell(*value) : std::string();
  }));
}

// Unbuffered, so a killed process leaves no part of a record behind in a buffer.
void ReportFile::append(const std::string& line) {
  const int descriptor = fileno(file_.get());
  for (size_t done = 0; done < line.size();) {
    const ssize_t written = ::write(descriptor, line.data() + done, line.size() - done);
    if (written >= 0) {
      done += written;
    } else if (const int cause = errno; cause != EINTR) {
      const bool whole = done == 0 || (ftruncate(descriptor, size_) == 0 &&
                                       lseek(descriptor, size_, SEEK_SET) == size_);
      throw Error(cause == ENOSPC ? Error::Cause::no_space : Error::Cause::write,
                  text("cannot write the report \"%s\": %s%s", path_.c_str(), g_strerror(cause),
                       whole ? "" : "; its last record is cut short"));
    }
  }
  size_ += static_cast<off_t>(line.size());
}

}  // namespace testsignal
