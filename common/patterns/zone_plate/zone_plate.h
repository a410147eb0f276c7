// Paints the zone plate.
#pragma once

#include <hwy/aligned_allocator.h>

#include <array>
#include <vector>

#include "common/patterns/zone_plate/wave_rows.h"
#include "common/patterns/zone_plate/zone_plate_phase.h"
#include "common/video/row_writer.h"
#include "common/workers.h"

namespace testsignal {

// Past this a coefficient's fraction of a cycle is lost, and the picture would be noise.
constexpr double kMaxZoneCoefficient = 1e9;

enum class ZoneComponent { luma, cb, cr };

struct ZonePlate : ZoneCoefficients, Wave {
  ZonePattern pattern = ZonePattern::circular;
  ZoneUnits units = ZoneUnits::picture;
  // A chroma wave lies on 50 % luma, and its offset of 50 % is neutral.
  ZoneComponent component = ZoneComponent::luma;
  unsigned threads = 1;  // 0 for one on each core.
};

// Keeps its tables from frame to frame, and fills only those that have changed.
class ZonePlatePainter {
 public:
  // Throws Error if the format cannot carry the component.
  void paint(const ZonePlate& plate, const Frame& frame, long double seconds);

 private:
  // The phase along one axis, with its sines and cosines.
  struct Axis {
    void fill(uint64_t constant, uint64_t linear, uint64_t square, int count);
    Phasors from(int first) const { return {&sines[first], &cosines[first]}; }
    std::array<uint64_t, 4> filled_with{};
    size_t capacity = 0;
    hwy::AlignedFreeUniquePtr<uint32_t[]> phases;
    hwy::AlignedFreeUniquePtr<float[]> sines;
    hwy::AlignedFreeUniquePtr<float[]> cosines;
  };

  // The wave in a component's codes.
  struct CodedWave {
    CodedWave(const Wave& levels, const Scale& codes);
    Wave wave;
    Scale scale;
    double centre;
    double swing;
    bool is_plain_sine;  // Neither shaped nor clipped.
  };

  // The phase at one moment.
  struct Field {
    void set(const PhaseSurface& phase, int width, int height);
    void find_mirror(const PhaseSurface& phase, int width);
    // Returns whether it has also written `twin`, which it does where that costs less than a copy.
    bool make_row(int y, const CodedWave& coded, const WritableCodeRow& row,
                  const WritableCodeRow& twin = {}) const;
    Axis columns;
    Axis rows;
    Axis diagonals;
    uint64_t cross = 0;
    int mirror_sum = 0;  // Of a column and its image, where the right of each row mirrors its left.
  };

  class RowOrder;

  const Field& field_of(const Format& format, int y) const;
  bool rows_match(const Format& format, int a, int b) const;
  void paint_luma(const ZonePlate& plate, const Frame& frame, const RowOrder& order, int first_turn,
                  int end_turn) const;
  void paint_chroma(const ZonePlate& plate, const Frame& frame, int top, int bottom) const;

  std::array<Field, 2> fields_;
  Workers workers_;
};

}  // namespace testsignal
