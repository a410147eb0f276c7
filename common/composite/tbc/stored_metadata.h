// What a decoder's metadata file says, before anything is believed.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace testsignal {

struct StoredMetadata {
  // `name` is how this kind of file spells the entry.
  template <class T>
  struct Entry {
    const char* name = "";
    std::optional<T> value = {};
  };

  Entry<std::string> system;
  Entry<double> width, height, sample_rate, white, black, blanking, field_count;
  bool from_vhs_decode = false;  // Its older versions do not say.

  const char* fields_name = "";
  std::vector<bool> is_first_field;
};

// These throw Error for a file that is not of their kind.
StoredMetadata read_json_metadata(const std::string& path);
StoredMetadata read_sqlite_metadata(const std::string& path);
bool can_read_sqlite();

}  // namespace testsignal
