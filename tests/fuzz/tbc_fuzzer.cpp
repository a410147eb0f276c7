// The reader of a capture's metadata. The input is a JSON or SQLite file.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "common/composite/tbc/metadata.h"
#include "common/error.h"

using namespace testsignal;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const int file = memfd_create("metadata", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size)) {
    std::abort();
  }
  try {
    // What is believed can be measured with.
    const TbcMetadata read =
        read_tbc_metadata("/proc/self/fd/" + std::to_string(file), size % 2 == 1);
    const Calibration& codes = read.calibration;
    if (read.is_first_field.empty() || read.height != read.raster->first_field_lines() ||
        !(codes.blanking >= 1 && codes.white >= codes.blanking + 1 && codes.white <= UINT16_MAX)) {
      std::abort();
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
