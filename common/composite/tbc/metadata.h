// The standard, size and calibration of a .tbc capture, from its decoder's metadata.
#pragma once

#include <string>
#include <vector>

#include "common/composite/blanking.h"

namespace testsignal {

struct TbcMetadata {
  const Raster* raster = &kNtsc;
  int width = 0;
  int height = 0;
  Calibration calibration{};  // The signal's own codes, whatever the decoder did to them on paper.
  std::vector<bool> is_first_field;
  const char* count_name = "";  // How the file spells the number of fields.
};

// The metadata file beside a capture. Throws Error if there is none.
std::string find_tbc_metadata(const std::string& capture_path);

// Reads JSON or SQLite, whichever the file holds. Throws Error, with the file's and the entry's
// name, for anything missing, cut or contradictory. With `partial`, the counts of fields may
// differ.
TbcMetadata read_tbc_metadata(const std::string& path, bool partial);

}  // namespace testsignal
