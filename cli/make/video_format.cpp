#include "cli/make/video_format.h"

#include <numeric>

#include "cli/report/wording.h"
#include "common/text.h"
#include "gst/base/video_buffer.h"

namespace testsignal::cli {
namespace {

constexpr int kStandardWidth = 720;
// No interlaced standard has more frames a second, so a higher rate counts fields.
constexpr double kMostInterlacedRate = 30;

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::settings, sentence);
}

// The groups of a whole match, or nothing.
std::vector<std::string> groups_of(const char* pattern, const std::string& words, size_t count) {
  const Owned<GRegex, g_regex_unref> regex(
      g_regex_new(pattern, G_REGEX_RAW, GRegexMatchFlags(), nullptr));
  GMatchInfo* match = nullptr;
  const bool matches = g_regex_match(regex.get(), words.c_str(), GRegexMatchFlags(), &match);
  const Owned<GMatchInfo, g_match_info_free> owner(match);
  std::vector<std::string> groups;
  for (size_t i = 1; matches && i <= count; ++i) {
    const CharsPtr group(g_match_info_fetch(match, static_cast<int>(i)));
    groups.emplace_back(group ? group.get() : "");
  }
  return groups;
}

Fraction reduced(int numerator, int denominator) {
  const int common = std::gcd(numerator, denominator);
  return {numerator / common, denominator / common};
}

// 29.97 and 23.98 mean 30000/1001 and 24000/1001.
Fraction rate_of(const std::string& number, const std::string& divisor) {
  const double rate = g_ascii_strtod(number.c_str(), nullptr);
  if (!divisor.empty()) return reduced(static_cast<int>(rate), std::stoi(divisor));
  const int whole = static_cast<int>(std::lround(rate));
  if (rate != whole && std::abs(rate - whole / 1.001) < 0.005) return reduced(1000 * whole, 1001);
  return reduced(static_cast<int>(std::lround(rate * 1000)), 1000);
}

std::string colour_text(const Format& format, const GstStructure* fields) {
  const char* given = gst_structure_get_string(fields, "colorimetry");
  GstVideoColorimetry tags = {};
  if (given == nullptr || !gst_video_colorimetry_from_string(&tags, given)) return "no colour tags";
  constexpr const char* kMatrices[] = {"", "", "FCC", "BT.709", "BT.601", "SMPTE 240M", "BT.2020"};
  const size_t matrix = tags.matrix;
  return joined({format.range == Range::full ? "full range" : "limited range",
                 matrix < std::size(kMatrices) ? kMatrices[matrix] : "",
                 tags.transfer == GST_VIDEO_TRANSFER_SMPTE2084      ? "PQ"
                 : tags.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67 ? "HLG"
                                                                    : ""});
}

}  // namespace

VideoFormat parse_format(const Options& options) {
  const std::vector<std::string> parts =
      groups_of(R"(^(?:(\d{1,5})x)?(\d{1,5})([ip@])(\d{1,6}(?:\.\d{1,3})?)(?:/([1-9]\d{0,5}))?$)",
                options.format, 5);
  if (parts.empty() || (parts[0].empty() && parts[2] == "@")) {
    refuse("'" + options.format +
           "' is no format; give one such as 1080i25, 720p59.94 or 1280x720@30");
  }
  VideoFormat format;
  format.height = std::stoi(parts[1]);
  const bool has_525_lines = format.height == 480 || format.height == 486;
  format.width = !parts[0].empty()                       ? std::stoi(parts[0])
                 : has_525_lines || format.height == 576 ? kStandardWidth
                                                         : (format.height * 8 + 4) / 9 * 2;
  format.rate = rate_of(parts[3], parts[4]);
  if (std::min(format.width, format.height) < kMinSourceSize ||
      std::max(format.width, format.height) > kMaxSize || format.rate.value() < 1 ||
      format.rate.value() > 1000) {
    refuse(text("a format has %d to %d pixels each way, and 1 to 1000 frames a second",
                kMinSourceSize, kMaxSize));
  }

  const std::string& order = options.field_order;
  if (!order.empty() && (parts[2] != "i" || (order != "top" && order != "bottom"))) {
    refuse("--field-order is top or bottom, and needs an interlaced format");
  }
  if (parts[2] == "i") {
    const bool bottom = order.empty() ? has_525_lines : order == "bottom";
    format.scan = bottom ? Scan::bottom_field_first : Scan::top_field_first;
    if (format.rate.value() > kMostInterlacedRate) {
      format.rate = reduced(format.rate.numerator, 2 * format.rate.denominator);
    }
  }

  const bool is_sd = format.width == kStandardWidth && (has_525_lines || format.height == 576);
  if (options.aspect.empty() && !is_sd) return format;
  const std::vector<std::string> shape = groups_of(
      R"(^([1-9]\d{0,3}):([1-9]\d{0,3})$)", options.aspect.empty() ? "4:3" : options.aspect, 2);
  if (shape.empty()) refuse("--aspect is a shape such as 16:9, not '" + options.aspect + "'");
  format.pixel_aspect =
      reduced(std::stoi(shape[0]) * format.height, std::stoi(shape[1]) * format.width);
  return format;
}

std::string describe(const GstCaps* caps) {
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  int rate = 0;
  int channels = 0;
  if (gst_structure_get(fields, "rate", G_TYPE_INT, &rate, "channels", G_TYPE_INT, &channels,
                        nullptr)) {
    return counted(channels, "channel") + text(" at %g kHz", rate / 1e3);
  }
  const Format format = VideoCaps(caps).format;
  const GstVideoFormatInfo& layout = *format.layout;
  const std::string speed =
      format.frame_rate.numerator > 0 ? text("%.5g", format.frame_rate.value()) : "";
  if (const char* standard = gst_structure_get_string(fields, "composite-standard")) {
    return text("%s composite, %d×%d", CharsPtr(g_ascii_strup(standard, -1)).get(), format.width,
                format.height);
  }
  const int chroma = 4 >> layout.w_sub[1];
  const std::string sampling = format.is_rgb() ? "RGB"
                               : format.is_grey()
                                   ? "grey"
                                   : text("4:%d:%d", chroma, layout.h_sub[1] > 0 ? 0 : chroma);
  const bool is_mixed = g_strcmp0(gst_structure_get_string(fields, "interlace-mode"), "mixed") == 0;
  const Fraction aspect = format.pixel_aspect;
  return joined(
      {text("%d×%d%c%s", format.width, format.height, format.scan == Scan::progressive ? 'p' : 'i',
            speed.c_str()),
       is_mixed                                  ? "mixed scan"
       : format.scan == Scan::top_field_first    ? "top field first"
       : format.scan == Scan::bottom_field_first ? "bottom field first"
                                                 : "",
       aspect.value() == 1 ? "" : text("pixels %d:%d", aspect.numerator, aspect.denominator),
       text("%d-bit %s", format.depth(), sampling.c_str()), colour_text(format, fields)});
}

}  // namespace testsignal::cli
