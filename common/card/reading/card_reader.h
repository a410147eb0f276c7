// Follows the card from frame to frame: its numbers in each, and a survey of the picture in some.
#pragma once

#include "common/card/reading/framing.h"
#include "common/card/reading/instant_reader.h"
#include "common/card/reading/patches.h"
#include "common/card/reading/sweeps.h"

namespace testsignal {

struct Survey {
  CardPatches patches;
  Framing framing;
  std::array<std::optional<SweepReading>, 2> sweeps;  // Across and down.
  std::optional<ChromaShift> chroma_shift;
  std::optional<int> effective_bits;
};

struct CardFrame {
  FoundCard found;
  // In the order that the frame's flags give. A progressive frame has only the first.
  std::array<std::optional<ShownInstant>, 2> fields;
  bool has_fields = false;
  std::optional<Survey> survey;
};

class CardReader {
 public:
  explicit CardReader(const Format& format) : finder_(format), view_(format) {}

  // Nothing if the frame does not hold the card.
  std::optional<CardFrame> read(const Frame& frame);
  int unknown_version() const { return finder_.unknown_version(); }

 private:
  CardFrame read_numbers(const Frame& frame);
  Survey survey();

  CardFinder finder_;
  CardView view_;
  std::optional<FoundCard> found_;
  uint64_t misses_ = 0;
  int until_survey_ = 0;
};

}  // namespace testsignal
