// Ancillary packets in a row of a 4:2:2 picture, as capture cards give the vertical interval.
// HD has them in luma, and SD in every sample. Eight bits hold each word's low byte.
//
// GStreamer's VBI coder has the same layout, and the tests hold us to it. It is not used here: its
// encoder fills the rest of the row with the reserved code 0, and its parser ignores parity and
// skips a bad checksum without telling its caller.
#pragma once

#include <array>

#include "common/timecode/ancillary/anc_packet.h"
#include "common/video/row_reader.h"

namespace testsignal {

// Y'CbCr 4:2:2 of 8 or 10 bits.
bool holds_anc_rows(const Format& format);

// Fills row `y` with the packets, and then with blanking. Throws Error if the picture cannot hold
// them there.
void write_anc_row(const Frame& frame, int y, std::span<const AncPacket> packets);

class AncRowReader {
 public:
  // The format must hold rows.
  explicit AncRowReader(const Format& format);

  // Appends the packets that follow each other from the start of row `y`, sound or not.
  void read(const Frame& frame, int y, std::vector<AncPacket>& packets);

 private:
  std::array<ComponentReader, 3> components_;
};

}  // namespace testsignal
