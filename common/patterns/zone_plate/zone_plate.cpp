#include "common/patterns/zone_plate/zone_plate.h"

namespace testsignal {
namespace {

constexpr float kChromaPedestal = 50;

// The fraction of a cycle in 64 bits. Times a whole number of pixels, it wraps to the right phase.
uint64_t fixed(long double cycles) {
  const long double fraction = cycles - std::floor(cycles);
  return fraction < 1 ? static_cast<uint64_t>(fraction * 0x1p64L) : 0;
}

// The phase over a chroma plane's samples, at the places where the caps say that they lie.
PhaseSurface at_chroma_sites(const PhaseSurface& phase, const Format& format) {
  const int across = 1 << format.layout->w_sub[1];
  const int down = 1 << format.layout->h_sub[1];
  return phase.resampled(chroma_offset(format), across, chroma_offset_down(format), down);
}

}  // namespace

// The order in which rows are painted. Where the plate is symmetrical about a level line, each row
// is followed by its mirror image, which can then be copied while it is in the cache.
class ZonePlatePainter::RowOrder {
 public:
  RowOrder(const PhaseSurface& phase, int height) {
    if (phase.xy != 0 || phase.yy == 0) return;
    const long double sum = std::round(-phase.y / phase.yy);  // Of a row and its image.
    if (sum <= 0 || sum >= 2 * (height - 1)) return;
    last_ = std::min(static_cast<int>(sum), height - 1);
    first_ = static_cast<int>(sum) - last_;
  }

  int operator[](int turn) const {
    if (turn < first_ || turn > last_) return turn;
    const int step = turn - first_;
    return step % 2 == 0 ? first_ + step / 2 : last_ - step / 2;
  }

 private:
  int first_ = 0;
  int last_ = 0;
};

void ZonePlatePainter::Axis::fill(uint64_t constant, uint64_t linear, uint64_t square, int count) {
  const size_t padded = (count + kWaveBlock - 1) / kWaveBlock * kWaveBlock;
  const std::array<uint64_t, 4> wanted = {constant, linear, square, padded};
  if (wanted == filled_with) return;
  filled_with = {};
  if (capacity < padded) {
    phases = hwy::AllocateAligned<uint32_t>(padded);
    sines = hwy::AllocateAligned<float>(padded);
    cosines = hwy::AllocateAligned<float>(padded);
    if (!phases || !sines || !cosines) throw std::bad_alloc();
    capacity = padded;
  }
  constexpr uint64_t kHalfUnit = 1ULL << 31;
  for (uint64_t i = 0; i < padded; ++i) {
    phases[i] = (constant + (linear + square * i) * i + kHalfUnit) >> 32;
  }
  fill_sines(phases.get(), 0, sines.get(), static_cast<int>(padded));
  fill_sines(phases.get(), kQuarterCycle, cosines.get(), static_cast<int>(padded));
  filled_with = wanted;
}

// x y = ((x + y)² - x² - y²) / 2, so the whole phase is a sum of three tables: over the column, the
// row, and their sum.
void ZonePlatePainter::Field::set(const PhaseSurface& phase, int width, int height) {
  cross = fixed(phase.xy / 2);
  columns.fill(0, fixed(phase.x), fixed(phase.xx) - cross, width);
  rows.fill(fixed(phase.constant), fixed(phase.y), fixed(phase.yy) - cross, height);
  diagonals.fill(0, 0, cross, width + height + kWaveBlock);
  find_mirror(phase, width);
}

void ZonePlatePainter::Field::find_mirror(const PhaseSurface& phase, int width) {
  mirror_sum = 0;
  if (cross != 0 || phase.xx == 0) return;
  const long double nearest = std::round(-phase.x / phase.xx);
  if (nearest < width - 1 || nearest >= 2 * (width - 1)) return;
  const auto sum = static_cast<int>(nearest);
  // Two phases differ by a straight line in x, so it is enough that those at its ends agree. They
  // may be a last bit apart.
  const auto agree = [&](int x) { return columns.phases[x] - columns.phases[sum - x] + 1 <= 2; };
  if (agree(sum / 2 + 1) && agree(width - 1)) mirror_sum = sum;
}

ZonePlatePainter::CodedWave::CodedWave(const Wave& levels, const Scale& codes)
    : wave(levels),
      scale(codes),
      centre(scale.exact_code(wave.offset)),
      swing(wave.amplitude * scale.span / 100),
      is_plain_sine(wave.waveform == Waveform::sine && wave.gamma == 1 && swing != 0 &&
                    centre - std::abs(swing) >= scale.lowest &&
                    centre + std::abs(swing) <= scale.highest) {}

bool ZonePlatePainter::Field::make_row(int y, const CodedWave& coded, const WritableCodeRow& row,
                                       const WritableCodeRow& twin) const {
  if (coded.is_plain_sine && mirror_sum > 0 && row.size - 1 - mirror_sum / 2 >= kWaveBlock) {
    mirrored_separable_row(columns.from(0), coded.swing * rows.cosines[y],
                           coded.swing * rows.sines[y], coded.centre, mirror_sum, row, twin);
    return twin.size > 0;
  }
  constexpr int kWholeVectors = 32;
  const int left = (mirror_sum / 2 / kWholeVectors + 1) * kWholeVectors;
  const WritableCodeRow codes = mirror_sum > 0 && left < row.size ? row.part(0, left) : row;
  if (coded.is_plain_sine) {
    // sin(X + Y) = sin X cos Y + cos X sin Y
    separable_row(columns.from(0), cross == 0 ? Phasors() : diagonals.from(y),
                  coded.swing * rows.cosines[y], coded.swing * rows.sines[y], coded.centre, codes);
  } else {
    wave_row(columns.phases.get(), &diagonals.phases[y], rows.phases[y], coded.wave, coded.scale,
             codes);
  }
  if (codes.size < row.size) mirror_row(row, left, mirror_sum);
  return false;
}

const ZonePlatePainter::Field& ZonePlatePainter::field_of(const Format& format, int y) const {
  return fields_[format.scan == Scan::progressive ? 0 : format.field_of_row(y)];
}

void ZonePlatePainter::paint(const ZonePlate& plate, const Frame& frame, long double seconds) {
  const Format& format = frame.format;
  const bool chroma = plate.component != ZoneComponent::luma;
  if (chroma) require_colour(format);

  const Fraction rate = format.frame_rate;
  const long double field_seconds =
      rate.numerator > 0 ? rate.denominator / 2.0L / rate.numerator : 0;
  const auto phase_of = [&](int field) {
    return zone_plate_phase(plate.pattern, plate, plate.units, format,
                            seconds + field * field_seconds);
  };
  for (int field = 0; field < (format.scan == Scan::progressive ? 1 : 2); ++field) {
    const PhaseSurface phase = phase_of(field);
    fields_[field].set(chroma ? at_chroma_sites(phase, format) : phase,
                       chroma ? format.samples(1, format.width) : format.width, format.height);
  }
  const RowOrder order(phase_of(0), format.height);
  constexpr int kGrain = 8;  // Rows that share a chroma line stay in one band.
  workers_.in_bands(plate.threads, format.height, kGrain, [&](const Workers::Band& band) {
    const auto [index, first, end] = band;
    chroma ? paint_chroma(plate, frame, first, end) : paint_luma(plate, frame, order, first, end);
  });
}

bool ZonePlatePainter::rows_match(const Format& format, int a, int b) const {
  const Field& field = field_of(format, a);
  return &field == &field_of(format, b) && field.cross == 0 &&
         field.rows.phases[a] == field.rows.phases[b];
}

void ZonePlatePainter::paint_luma(const ZonePlate& plate, const Frame& frame, const RowOrder& order,
                                  int first_turn, int end_turn) const {
  RowWriter writer(frame.format);
  const CodedWave wave(plate, writer.scale());
  for (int turn = first_turn, last = -1; turn < end_turn; ++turn) {
    const int y = order[turn];
    if (last >= 0 && rows_match(frame.format, last, y)) {
      writer.repeat_grey(frame, last, y);
    } else {
      const int next = turn + 1 < end_turn && writer.is_in_place() ? order[turn + 1] : -1;
      const WritableCodeRow twin = next >= 0 && rows_match(frame.format, y, next)
                                       ? writer.begin_grey(frame, next)
                                       : WritableCodeRow();
      if (field_of(frame.format, y).make_row(y, wave, writer.begin_grey(frame, y), twin)) ++turn;
      writer.end_grey(frame, y);
    }
    last = y;
  }
  // The bands' turns share out the rows as well as any other numbers do.
  writer.fill_other_planes(frame, first_turn, end_turn);
}

void ZonePlatePainter::paint_chroma(const ZonePlate& plate, const Frame& frame, int top,
                                    int bottom) const {
  const Format& format = frame.format;
  const int component = static_cast<int>(plate.component);
  // RGB is mixed from a wave in steps of 0.002 %.
  const Scale chroma = format.is_rgb() ? Scale{32768, 50000, 0, UINT16_MAX} : format.scale(1);
  const CodedWave wave(plate, {chroma.exact_code(-50), chroma.span, chroma.lowest, chroma.highest});
  std::vector<uint16_t> codes(format.samples(1, format.width));
  const std::vector<float> luma(format.width, kChromaPedestal);
  std::array<std::vector<float>, 2> colour;
  colour.fill(std::vector<float>(format.width));

  RowWriter writer(format);
  for (int y = top; y < bottom; ++y) {
    if (!format.is_rgb()) writer.write_flat(frame, y, kChromaPedestal);
    if (!format.starts_chroma_line(y)) continue;
    field_of(format, y).make_row(format.plane_row(1, y), wave,
                                 {nullptr, codes.data(), static_cast<int>(codes.size())});
    if (format.is_rgb()) {
      for (int x = 0; x < format.width; ++x) colour[component - 1][x] = chroma.percent(codes[x]);
      writer.write_colour(frame, y, luma, colour[0], colour[1]);
    } else {
      writer.write_chroma(frame, y, component, codes);
    }
  }
}

}  // namespace testsignal
