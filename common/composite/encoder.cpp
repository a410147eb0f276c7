#include "common/composite/encoder.h"

#include <bit>
#include <numbers>

#include "common/error.h"
#include "common/text.h"
#include "common/video/colour/subcarrier.h"

namespace testsignal {
namespace {

constexpr double kBurstRiseUs = 0.3;
// VITC is looked for in so many rows at the picture's top.
constexpr int kVitcRows = 32;

uint16_t* line_of(const Frame& signal, int line) {
  return reinterpret_cast<uint16_t*>(signal.line(0, line - 1));
}

// A crop that starts on an odd row has the other field on top.
Format shown_format(const Frame& picture) {
  Format format = picture.format;
  if (format.scan != Scan::progressive) {
    format.scan =
        format.field_of_row(picture.top) == 0 ? Scan::top_field_first : Scan::bottom_field_first;
  }
  return format;
}

// Cb and Cr each give some U and some V, and under another matrix than the standards' some luma.
Carrier carrier_of(const Rgb& colour, const Subcarrier& subcarrier, bool modulated) {
  const Matrix& matrix = kCompositeMatrix;
  const double luma =
      matrix.red * colour.red + matrix.green() * colour.green + matrix.blue * colour.blue;
  if (!modulated) return {.level = static_cast<float>(luma)};
  const auto [by_sine, by_cosine] = subcarrier.weights(kUPerBlueDifference * (colour.blue - luma),
                                                       kVPerRedDifference * (colour.red - luma));
  return {static_cast<float>(luma), static_cast<float>(by_sine), static_cast<float>(by_cosine)};
}

}  // namespace

CompositeEncoder::CompositeEncoder(const Format& format, const Raster& raster)
    : format_(format),
      raster_(raster),
      window_(raster),
      luma_(format),
      burst_(raster, raster.burst_start_us, raster.burst_end_us(), kBurstRiseUs),
      test_lines_(inserted_lines(raster)) {
  const double half_us = raster.line_us() / 2;
  const double start_us = raster.picture_start_us;
  const double end_us = raster.picture_end_us();
  whole_line_ = Gate(raster, start_us, end_us, raster.blanking_rise_us);
  first_half_ = Gate(raster, start_us, end_us - half_us, raster.blanking_rise_us);
  second_half_ = Gate(raster, start_us + half_us, end_us, raster.blanking_rise_us);
  for (int frame = 0; frame < raster.colour_frames; ++frame) {
    for (int line = 1; line <= raster.lines; ++line) sequence_.emplace_back(raster, frame, line);
  }
  for (int x = 0; x < raster.samples; ++x) {
    const double angle = 2 * std::numbers::pi * raster.subcarrier_hz * x / raster.sample_rate_hz();
    sine_.push_back(static_cast<float>(std::sin(angle)));
    cosine_.push_back(static_cast<float>(std::cos(angle)));
  }
}

void CompositeEncoder::calibrate(const EncoderSettings& settings) {
  const Calibration wanted = {
      settings.blanking_code > 0 ? settings.blanking_code : raster_.blanking_code,
      settings.white_code > 0 ? settings.white_code : raster_.white_code};
  if (wanted == calibration_) return;
  if (wanted.white < wanted.blanking + 1 || wanted.blanking < raster_.sync_ire * wanted.per_ire()) {
    throw Error(Error::Cause::settings,
                text("blanking-code (%g) must be below white-code (%g) and leave room for sync",
                     wanted.blanking, wanted.white));
  }
  sync_ = sync_frame(raster_, wanted);
  calibration_ = wanted;
}

bool CompositeEncoder::encode(const Frame& picture, const EncoderSettings& settings, int frame,
                              const Frame& signal) {
  calibrate(settings);
  const Format shown = shown_format(picture);
  if (!picture_ || !picture_->suits(shown)) picture_.emplace(format_, shown, raster_);
  subcarriers_ =
      std::span(sequence_).subspan(frame % raster_.colour_frames * raster_.lines, raster_.lines);

  for (int line = 1; line <= raster_.lines; ++line) {
    if (!window_.shows(line)) write_blanking(settings, line, Gate(), signal);
  }
  bool fitted = write_picture(picture, settings, signal);
  if (settings.vits) fitted &= write_test_lines(signal);
  write_vitc(picture, signal);

  if constexpr (std::endian::native == std::endian::big) {
    for (int line = 1; line <= raster_.lines; ++line) {
      for (uint16_t& code : std::span(line_of(signal, line), raster_.samples)) {
        code = GUINT16_TO_LE(code);
      }
    }
  }
  return fitted;
}

void CompositeEncoder::write_burst(const Subcarrier& subcarrier, uint16_t* line) const {
  const double per_ire = calibration_.per_ire();
  const auto [by_sine, by_cosine] =
      subcarrier.weights(subcarrier.burst_u * per_ire, subcarrier.burst_v * per_ire);
  const double rounding_base = calibration_.blanking + 0.5;
  int x = burst_.first;
  for (const float weight : burst_.weights) {
    // It lies between the sync tip and white, so it fits.
    line[x] =
        static_cast<int>(rounding_base + weight * (by_sine * sine_[x] + by_cosine * cosine_[x]));
    ++x;
  }
}

// All of a line but what lies under the picture's gate.
void CompositeEncoder::write_blanking(const EncoderSettings& settings, int line,
                                      const Gate& picture, const Frame& signal) const {
  uint16_t* codes = line_of(signal, line);
  const uint16_t* sync = &sync_[(line - 1) * raster_.samples];
  const size_t picture_end = picture.first + picture.weights.size();
  std::copy_n(sync, picture.first, codes);
  std::copy(sync + picture_end, sync + raster_.samples, codes + picture_end);
  // GStreamer pads an odd row with one sample, which a file would otherwise get uninitialised.
  if (signal.strides[0] / 2 > raster_.samples) codes[raster_.samples] = sync[raster_.samples - 1];
  const Subcarrier& subcarrier = subcarriers_[line - 1];
  if (settings.burst && subcarrier.has_burst) write_burst(subcarrier, codes);
}

Modulation CompositeEncoder::luma_of(int line, const Gate& gate, double setup) const {
  const int x = gate.first - window_.first_sample;
  return {.luma = picture_->luma(line) + x,
          .cb = picture_->cb(line) + x,
          .cr = picture_->cr(line) + x,
          .sine = &sine_[gate.first],
          .cosine = &cosine_[gate.first],
          .gate = gate.weights,
          .cb_carrier = {},
          .cr_carrier = {},
          .blanking = static_cast<float>(calibration_.blanking),
          .black = static_cast<float>(setup * calibration_.per_ire()),
          .per_cent =
              static_cast<float>((ire_from_percent(1, setup) - setup) * calibration_.per_ire())};
}

bool CompositeEncoder::write_picture(const Frame& picture, const EncoderSettings& settings,
                                     const Frame& signal) {
  const Rgb cb = picture_->matrix().to_rgb(0, 1, 0);
  const Rgb cr = picture_->matrix().to_rgb(0, 0, 1);
  bool fitted = true;
  for (int row = 0; row < window_.height; ++row) {
    if (row % PictureLines::kRows == 0) {
      // The lines come into the cache while the filters run.
      for (int ahead = row; ahead < row + PictureLines::kRows; ++ahead) {
        const uint16_t* codes = line_of(signal, window_.line_of_row(ahead));
        for (int x = 0; x < raster_.samples; x += 32) __builtin_prefetch(codes + x, 1, 2);
      }
      picture_->read_lines(picture, row, percent_from_ire(0, settings.setup));
    }
    const int line = window_.line_of_row(row);
    const Gate& gate = row == 0                    ? second_half_
                       : row == window_.height - 1 ? first_half_
                                                   : whole_line_;
    write_blanking(settings, line, gate, signal);
    Modulation modulation = luma_of(row % PictureLines::kRows, gate, settings.setup);
    modulation.cb_carrier = carrier_of(cb, subcarriers_[line - 1], settings.chroma);
    modulation.cr_carrier = carrier_of(cr, subcarriers_[line - 1], settings.chroma);
    fitted &= modulate(modulation, line_of(signal, line) + gate.first);
  }
  return fitted;
}

// Their levels are above blanking, whatever the set-up.
bool CompositeEncoder::write_test_lines(const Frame& signal) const {
  const int first = whole_line_.first;
  // Unlike a picture they need no blanking edges, and these would touch their ends.
  const std::vector<float> open(whole_line_.weights.size(), 1);
  bool fitted = true;
  for (const InsertedLine& line : test_lines_) {
    const double angle = line.chroma_degrees * std::numbers::pi / 180;
    const auto [by_sine, by_cosine] =
        subcarriers_[line.number - 1].weights(std::cos(angle), std::sin(angle));
    const Modulation modulation = {
        .luma = &line.luma[first],
        .cb = &line.chroma[first],
        .cr = &line.chroma[first],
        .sine = &sine_[first],
        .cosine = &cosine_[first],
        .gate = open,
        .cb_carrier = {0, static_cast<float>(by_sine), static_cast<float>(by_cosine)},
        .cr_carrier = {},
        .blanking = static_cast<float>(calibration_.blanking),
        .black = 0,
        .per_cent = static_cast<float>(calibration_.per_ire())};
    fitted &= modulate(modulation, line_of(signal, line.number) + first);
  }
  return fitted;
}

// VITC at the picture's top would not survive scaling or the half line, so each field's is also
// put where a tape has it: on two lines of the vertical interval, without set-up.
void CompositeEncoder::write_vitc(const Frame& picture, const Frame& signal) {
  std::array<bool, 2> written{};
  for (int y = 0; y < std::min(kVitcRows, picture.format.height); ++y) {
    const int field = picture.format.field_of_row(picture.top + y);
    if (written[field]) continue;
    const std::optional<VitcLine> vitc = vitc_.read(luma_.row(picture, y), luma_.scale());
    if (!vitc || !vitc->word) continue;
    picture_->read_row(picture, y);
    for (const int line : raster_.vitc_lines) {
      modulate(luma_of(0, whole_line_, 0),
               line_of(signal, line + field * raster_.first_field_lines()) + whole_line_.first);
    }
    written[field] = true;
  }
}

}  // namespace testsignal
