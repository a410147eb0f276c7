#include "common/composite/meter/composite_signal.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kMostSamples = 1 << 25;

void check_lines(const CompositeSettings& settings, const Raster& raster) {
  const unsigned highest = std::max(settings.first_line, settings.last_line);
  if (highest > static_cast<unsigned>(raster.lines)) {
    throw Error(Error::Cause::settings,
                text("%s has no line %u: its last is %d", raster.name, highest, raster.lines));
  }
  if (settings.last_line != 0 && settings.first_line > settings.last_line) {
    throw Error(Error::Cause::settings, text("first-line (%u) is after last-line (%u)",
                                             settings.first_line, settings.last_line));
  }
}

}  // namespace

void CompositeSignal::read(const Frame& frame, const CompositeSettings& settings) {
  const Format& format = frame.format;
  if (format.width * format.height > kMostSamples) {
    throw Error(Error::Cause::format,
                text("the picture is %dx%d; the limit for a composite signal is %d samples",
                     format.width, format.height, kMostSamples));
  }
  settings_ = settings;
  raster_ = &raster_for(settings.standard, format);
  sample_rate_hz_ =
      settings.sample_rate_hz > 0 ? settings.sample_rate_hz : format.width * raster_->line_hz();
  check_lines(settings, *raster_);
  calibrate(format);

  stream_.load(frame, reader_);
  SeparatedLines found = separate_sync(stream_, *raster_, sample_rate_hz_, codes_per_ire_);
  lines_ = std::move(found.lines);
  quiet_us_ = found.quiet_us;
  has_sync_ = !lines_.empty();
  for (int y = 0; !has_sync_ && y < format.height; ++y) {
    lines_.push_back({.edge = static_cast<double>(y) * format.width,
                      .blanking = blanking_code_,
                      .tip = blanking_code_});
  }
}

void CompositeSignal::calibrate(const Format& format) {
  const auto chosen = [&](double code, int usual) {
    return code > 0 ? code : std::ldexp(usual, format.depth() - 16);
  };
  const double blanking = chosen(settings_.blanking_code, raster_->blanking_code);
  const double white = chosen(settings_.white_code, raster_->white_code);
  if (white < blanking + 1) {
    throw Error(Error::Cause::settings,
                text("white-code (%g) is not above blanking-code (%g)", white, blanking));
  }
  const double widened = reader_.scale().span / format.scale().span;  // RGB comes as 16 bits.
  blanking_code_ = blanking * widened;
  codes_per_ire_ = (white - blanking) * widened / 100;
}

int CompositeSignal::position(const CompositeLine& line, double us) const {
  return static_cast<int>(std::lround(line.edge + us * sample_rate_hz_ / 1e6));
}

double CompositeSignal::zero_code(const CompositeLine& line) const {
  return settings_.dc_restore ? line.blanking : blanking_code_;
}

void CompositeSignal::read_ire(const CompositeLine& line, int first, std::span<float> ire) const {
  stream_.read(first, zero_code(line), 1 / codes_per_ire_, ire);
}

bool CompositeSignal::is_selected(const CompositeLine& line) const {
  const CompositeSettings& wanted = settings_;
  if (!line.has_sync || position(line, raster_->picture_end_us()) > stream_.size()) return false;
  if (line.number == 0) {
    return line.is_picture && wanted.field == FieldChoice::both && wanted.first_line == 0 &&
           wanted.last_line == 0 && wanted.top == 0 && wanted.bottom == 0;
  }
  if (wanted.field == (line.field == 0 ? FieldChoice::second : FieldChoice::first)) return false;
  const auto number = static_cast<unsigned>(line.number);
  if (number < wanted.first_line || (wanted.last_line != 0 && number > wanted.last_line)) {
    return false;
  }
  if (wanted.first_line != 0 && wanted.last_line != 0) return !line.is_half;
  const LineRange& picture = raster_->picture_lines[line.field];
  return line.is_picture && number - picture.first >= wanted.top &&
         picture.last - number >= wanted.bottom;
}

}  // namespace testsignal
