// The card's flat patches, its chroma edges and its ramp, as they arrive.
#pragma once

#include "common/card/reading/finder.h"
#include "common/readers/colour/colour_chain.h"

namespace testsignal {

// What is cut off, or lettered over, is left out. Colours are as the picture's format labels them.
struct CardPatches {
  std::vector<ColourPatch> greys;  // All kCardGreys, or none.
  std::vector<ColourPatch> colours;
  std::vector<double> shadows;  // All of kCardShadows, or none.
  std::vector<double> highlights;

  // The luma of each of the greys.
  std::vector<double> grey_curve() const;
};

CardPatches read_patches(CardView& view, const FoundCard& found);

// In pixels of the view, to the right and down: that of Cb or of Cr, whichever is larger.
struct ChromaShift {
  double across = 0;
  double down = 0;
};

// Nothing if the edges are cut off, or have lost their colour.
std::optional<ChromaShift> read_chroma_shift(CardView& view, const FoundCard& found);

// The fewest bits on whose codes the ramp's samples lie, up to `most`.
std::optional<int> read_effective_bits(CardView& view, const FoundCard& found, int most);

}  // namespace testsignal
