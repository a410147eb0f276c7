// The .tbc.db file of newer decoders.

#include <sqlite3.h>

#include <filesystem>

#include "common/composite/tbc/stored_metadata.h"
#include "common/error.h"
#include "common/owned.h"
#include "common/text.h"

namespace testsignal {
namespace {

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::format, sentence);
}

// The rows of a query. A column that is absent reads as NULL.
class Rows {
 public:
  Rows(sqlite3* database, const char* table, const char* query)
      : database_(database), table_(table) {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database, query, -1, &statement, nullptr) != SQLITE_OK) fail();
    statement_.reset(statement);
  }

  bool next() {
    const int result = sqlite3_step(statement_.get());
    if (result != SQLITE_ROW && result != SQLITE_DONE) fail();
    return result == SQLITE_ROW;
  }

  std::optional<double> number(const char* name) const {
    const std::optional<int> column = find(name);
    if (!column) return std::nullopt;
    const int type = sqlite3_column_type(statement_.get(), *column);
    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) refuse(text("%s is not a number", name));
    return sqlite3_column_double(statement_.get(), *column);
  }

  std::optional<std::string> words(const char* name) const {
    const std::optional<int> column = find(name);
    const unsigned char* chars = column ? sqlite3_column_text(statement_.get(), *column) : nullptr;
    if (chars == nullptr) return std::nullopt;
    return reinterpret_cast<const char*>(chars);
  }

 private:
  [[noreturn]] void fail() const {
    refuse(text("the table %s cannot be read: %s", table_, sqlite3_errmsg(database_)));
  }

  std::optional<int> find(const char* name) const {
    for (int column = 0; column < sqlite3_column_count(statement_.get()); ++column) {
      if (sqlite3_stricmp(name, sqlite3_column_name(statement_.get(), column)) == 0 &&
          sqlite3_column_type(statement_.get(), column) != SQLITE_NULL) {
        return column;
      }
    }
    return std::nullopt;
  }

  sqlite3* database_;
  const char* table_;
  Owned<sqlite3_stmt, sqlite3_finalize> statement_;
};

void read_capture(sqlite3* database, StoredMetadata& stored) {
  Rows rows(database, "capture", "SELECT * FROM capture");
  if (!rows.next()) refuse("the table capture is empty");
  for (auto* entry : {&stored.width, &stored.height, &stored.sample_rate, &stored.white,
                      &stored.black, &stored.blanking, &stored.field_count}) {
    entry->value = rows.number(entry->name);
  }
  stored.system.value = rows.words(stored.system.name);
  stored.from_vhs_decode = rows.words("decoder") == "vhs-decode";
  if (rows.next()) refuse("the table capture has more than one row");
}

void read_fields(sqlite3* database, std::vector<bool>& is_first_field) {
  // This is the order of the table's key, so nothing is sorted in memory.
  Rows rows(database, "field_record",
            "SELECT field_id, is_first_field FROM field_record "
            "WHERE capture_id = (SELECT capture_id FROM capture) ORDER BY field_id");
  while (rows.next()) {
    const size_t id = is_first_field.size();
    if (rows.number("field_id") != static_cast<double>(id)) {
      refuse(text("field_record lacks field_id %zu", id));
    }
    const std::optional<double> is_first = rows.number("is_first_field");
    if (!is_first) refuse(text("is_first_field is missing for field_id %zu", id));
    is_first_field.push_back(*is_first != 0);
  }
}

}  // namespace

bool can_read_sqlite() { return true; }

StoredMetadata read_sqlite_metadata(const std::string& path) {
  sqlite3* database = nullptr;
  // A relative name that starts with "file:" would be taken for a URI.
  const int result = sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &database,
                                     SQLITE_OPEN_READONLY, nullptr);
  const Owned<sqlite3, sqlite3_close> owner(database);
  if (result != SQLITE_OK) throw Error(Error::Cause::open, sqlite3_errstr(result));
  // A view could run without end.
  sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);

  StoredMetadata stored = {.system = {"system"},
                           .width = {"field_width"},
                           .height = {"field_height"},
                           .sample_rate = {"video_sample_rate"},
                           .white = {"white_16b_ire"},
                           .black = {"black_16b_ire"},
                           .blanking = {"blanking_16b_ire"},
                           .field_count = {"number_of_sequential_fields"},
                           .fields_name = "field_record",
                           .is_first_field = {}};
  read_capture(database, stored);
  read_fields(database, stored.is_first_field);
  return stored;
}

}  // namespace testsignal
