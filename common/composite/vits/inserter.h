// The test lines as the encoder inserts them.
#pragma once

#include <vector>

#include "common/composite/raster.h"

namespace testsignal {

// In IRE, for each sample from 0H on.
struct InsertedLine {
  int number;
  double chroma_degrees;  // From the +U axis.
  std::vector<float> luma;
  std::vector<float> chroma;  // The subcarrier's peak.
};

// Lines 17, 18, 330 and 331, or 17 and 280.
std::vector<InsertedLine> inserted_lines(const Raster& raster);

}  // namespace testsignal
