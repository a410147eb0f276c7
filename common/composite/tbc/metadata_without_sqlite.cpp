// Stands in for metadata_sqlite.cpp in a build without SQLite.

#include "common/composite/tbc/stored_metadata.h"
#include "common/error.h"

namespace testsignal {

bool can_read_sqlite() { return false; }

StoredMetadata read_sqlite_metadata(const std::string& /*path*/) {
  throw Error(Error::Cause::format,
              "it is an SQLite file, and the plugin was built without SQLite: build it with "
              "-Dsqlite=enabled, or give the capture's .tbc.json file");
}

}  // namespace testsignal
