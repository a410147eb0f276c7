#include "common/report/report_file.h"

#include <json-glib/json-glib.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

using Chars = Owned<gchar, g_free>;

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

bool is_csv(const std::string& path) {
  const Chars lower(g_ascii_strdown(path.c_str(), -1));
  if (g_str_has_suffix(lower.get(), ".csv")) return true;
  if (g_str_has_suffix(lower.get(), ".jsonl")) return false;
  throw Error(Error::Cause::settings,
              text("the report's name must end in .jsonl or .csv: \"%s\"", path.c_str()));
}

Chars valid_utf8(const std::string& words) { return Chars(g_utf8_make_valid(words.c_str(), -1)); }

std::string json_line(const Record& record) {
  const Owned<JsonBuilder, g_object_unref> owner(json_builder_new());
  JsonBuilder* json = owner.get();
  json_builder_begin_object(json);
  for (const auto& [name, value] : record.entries()) {
    json_builder_set_member_name(json, name.c_str());
    std::visit(
        Overloaded{
            [&](bool flag) { json_builder_add_boolean_value(json, flag); },
            [&](double number) { json_builder_add_double_value(json, number); },
            [&](const std::string& words) {
              json_builder_add_string_value(json, valid_utf8(words).get());
            },
            [&](const std::vector<double>& numbers) {
              json_builder_begin_array(json);
              for (const double number : numbers) json_builder_add_double_value(json, number);
              json_builder_end_array(json);
            },
            [&](const std::vector<std::string>& texts) {
              json_builder_begin_array(json);
              for (const std::string& words : texts) {
                json_builder_add_string_value(json, valid_utf8(words).get());
              }
              json_builder_end_array(json);
            },
            [&](auto count) { json_builder_add_int_value(json, static_cast<gint64>(count)); },
        },
        value);
  }
  json_builder_end_object(json);
  const Owned<JsonNode, json_node_unref> root(json_builder_get_root(json));
  const Chars written(json_to_string(root.get(), FALSE));

  // JSON-GLib 1.6 leaves the control character 0x1f bare, which JSON forbids.
  std::string line;
  for (const char c : std::string_view(written.get())) {
    line += c == '\x1f' ? "\\u001f" : std::string(1, c);
  }
  return line + '\n';
}

std::string shortest(double number) {
  char digits[32];
  return {digits, std::to_chars(digits, digits + sizeof digits, number).ptr};
}

// Quoted as RFC 4180 has it. An apostrophe keeps a spreadsheet from running text as a formula.
std::string csv_text(const std::string& words) {
  std::string cell = words.find_first_of("=+-@\t\r'") == 0 ? "\"'" : "\"";
  const Chars valid = valid_utf8(words);
  for (const char c : std::string_view(valid.get())) cell.append(c == '"' ? 2 : 1, c);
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
  if (!csv_) return append(json_line(whole));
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
