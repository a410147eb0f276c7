#include "cli/make/make.h"

#include "cli/console.h"
#include "cli/drive/source.h"
#include "cli/make/signals.h"
#include "cli/make/video_format.h"
#include "cli/media/media_writer.h"
#include "cli/media/pixels.h"
#include "cli/output_file.h"
#include "cli/report/wording.h"
#include "common/text.h"
#include "common/timecode/timecode.h"

namespace testsignal::cli {
namespace {

constexpr double kUsualSeconds = 10;
constexpr int kSoundRate = 48000;

struct Container {
  const char* extension;
  const char* muxer;
  const char* encoder;  // Null where it holds no pictures.
  bool has_sound;
  bool is_still = false;
};

constexpr Container kContainers[] = {
    {"mkv", "matroska", "ffv1", true},
    {"mov", "mov", "prores_aw", true},
    {"y4m", "yuv4mpegpipe", "wrapped_avframe", false},
    {"png", "image2pipe", "png", false, true},
    {"wav", "wav", nullptr, true},
};

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::settings, sentence);
}

const Container& container_of(const Options& options) {
  for (const Container& container : kContainers) {
    if (av_match_ext(options.file.c_str(), container.extension) != 0) return container;
  }
  refuse("cannot make '" + options.file + "': its name must end in .mkv, .mov, .y4m, .png or .wav");
}

const Signal& signal_of(const Options& options) {
  if (!options.signal.empty()) return signal_named(options.signal);
  return signal_named(container_of(options).encoder != nullptr ? "card" : "ltc");
}

MediaWriter::Plan plan_of(const Options& options, const Container& container, FrameRate rate) {
  MediaWriter::Plan plan = {container.muxer, container.encoder != nullptr ? container.encoder : "",
                            ""};
  if (!options.codec.empty() &&
      (plan.muxer != "mov" || (options.codec != "prores" && options.codec != "v210"))) {
    refuse("--codec is prores or v210, and needs a .mov file");
  }
  if (options.codec == "v210") plan.encoder = "v210";
  if (!options.timecode.empty()) {
    if (!container.has_sound) refuse(text("a .%s file holds no timecode", container.extension));
    const Timecode start = parse_timecode(options.timecode);
    check_exists(start, rate);
    plan.timecode = to_string(start);
  }
  return plan;
}

std::string colorimetry_of(const Options& options, const VideoFormat& format, bool is_rgb) {
  const std::string& name = options.colorimetry;
  const bool is_625 = format.height == 576;
  const bool is_sd =
      format.width == 720 && (is_625 || format.height == 480 || format.height == 486);
  // Y4M names no matrix, so it gets the one that readers assume for its size.
  const bool is_untagged = av_match_ext(options.file.c_str(), "y4m") != 0;
  std::string usual = is_sd || (is_untagged && format.height <= 576) ? "bt601" : "bt709";
  if (options.signal == "bt2111") usual = "hlg";
  std::string chosen = name.empty() ? usual : name;
  if (chosen == "hlg" || chosen == "pq") chosen = "bt2100-" + chosen;
  GstVideoColorimetry colours;
  if (!gst_video_colorimetry_from_string(&colours, chosen.c_str()) ||
      colours.transfer == GST_VIDEO_TRANSFER_UNKNOWN) {
    refuse("--colorimetry is bt709, bt601, bt2020, hlg or pq, not '" + name + "'");
  }
  if (chosen == "bt601" && is_625) colours.primaries = GST_VIDEO_COLOR_PRIMARIES_BT470BG;
  // Players take RGB and grey files for full range, whatever they say.
  if (is_rgb) {
    colours.range = GST_VIDEO_COLOR_RANGE_0_255;
    colours.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  }
  return CharsPtr(gst_video_colorimetry_to_string(&colours)).get();
}

SharedCaps picture_caps(const Options& options, const VideoFormat& format, bool is_still) {
  const std::string pixels = !options.pixels.empty() ? options.pixels
                             : is_still              ? "rgb24"
                                                     : "yuv422p10le";
  const AVPixelFormat wanted = av_get_pix_fmt(pixels.c_str());
  const GstVideoFormat twin = gstreamer_twin(wanted);
  if (twin == GST_VIDEO_FORMAT_UNKNOWN || ffmpeg_twin(twin) != wanted) {
    refuse("--pixels is a format such as yuv420p, yuv422p10le or gbrp, not '" + pixels + "'");
  }
  const GstVideoFormatInfo& layout = *gst_video_format_get_info(twin);
  std::string caps = text(
      "video/x-raw, format=%s, width=%d, height=%d, framerate=%d/%d, "
      "pixel-aspect-ratio=%d/%d, colorimetry=(string)%s",
      layout.name, format.width, format.height, format.rate.numerator, format.rate.denominator,
      format.pixel_aspect.numerator, format.pixel_aspect.denominator,
      colorimetry_of(options, format, !GST_VIDEO_FORMAT_INFO_IS_YUV(&layout)).c_str());
  if (layout.w_sub[1] > 0) caps += ", chroma-site=mpeg2";
  if (format.scan == Scan::progressive || is_still) return parse_caps(caps);
  return parse_caps(caps + ", interlace-mode=interleaved, field-order=" +
                    (format.scan == Scan::top_field_first ? "top" : "bottom") + "-field-first");
}

// A source with `own` settings where it has them, and then the user's.
std::unique_ptr<Source> start(const char* element, const Settings& own, const Options& options,
                              const SharedCaps& caps) {
  Settings settings = own;
  settings.insert(settings.end(), options.settings.begin(), options.settings.end());
  return std::make_unique<Source>(element, settings_for(element, settings), caps);
}

std::optional<Piece> next_of(const std::unique_ptr<Source>& source, Piece::Kind kind) {
  std::optional<Piece> piece = source ? source->next() : std::nullopt;
  if (piece) piece->kind = kind;
  return piece;
}

}  // namespace

std::vector<std::string> sources_of(const Options& options) {
  std::vector<std::string> elements;
  const Signal& signal = signal_of(options);
  for (const char* element : {signal.picture_source, signal.sound_source}) {
    if (element != nullptr) elements.emplace_back(element);
  }
  return elements;
}

std::string make(const Options& options) {
  const Container& container = container_of(options);
  const Signal& signal = signal_of(options);
  const VideoFormat format = parse_format(options);
  const auto [numerator, denominator] = format.rate;
  const MediaWriter::Plan plan = plan_of(options, container, {numerator, denominator});
  const bool has_picture = container.encoder != nullptr && signal.picture_source != nullptr;
  const int channels = container.has_sound && signal.sound_source != nullptr ? options.channels : 0;
  if (has_picture != (container.encoder != nullptr) || (!has_picture && channels == 0)) {
    refuse(text("%s has no %s for a .%s file", signal.name,
                container.encoder != nullptr ? "picture" : "sound", container.extension));
  }
  const double wanted = container.is_still ? 0 : options.seconds.value_or(kUsualSeconds);
  const auto frames =
      static_cast<int>(std::clamp(std::round(wanted * format.rate.value()), 1.0, 2e9));
  const uint64_t length_ns = gst_util_uint64_scale(frames, GST_SECOND * denominator, numerator);
  const Setting duration = {"duration", std::to_string(container.is_still ? 0 : length_ns)};
  const Setting count = {"num-buffers", std::to_string(frames)};

  check_replaceable(options.file, options.force);
  std::unique_ptr<Source> pictures;
  std::unique_ptr<Source> sounds;
  if (has_picture) {
    Settings own = {duration, count, {"audio-channels", std::to_string(channels)}};
    if (signal.choice != nullptr) own.push_back({signal.choice, signal.value});
    // Room for a scaler's overshoot, which would otherwise be clipped and read as aliasing.
    own.push_back({"amplitude", "40"});
    pictures = start(signal.picture_source, own, options,
                     picture_caps(options, format, container.is_still));
  }
  if (channels > 0) {
    Settings own = {duration, {"framerate", text("%d/%d", numerator, denominator)}};
    if (!plan.timecode.empty()) own.push_back({"start", plan.timecode});
    sounds = start(
        signal.sound_source, own, options,
        parse_caps(text("audio/x-raw, format=S32%s, rate=%d, channels=%d",
                        G_BYTE_ORDER == G_LITTLE_ENDIAN ? "LE" : "BE", kSoundRate, channels)));
  }
  std::optional<Piece> picture = next_of(pictures, Piece::Kind::picture);
  std::optional<Piece> sound = next_of(sounds, Piece::Kind::sound);
  const double seconds = static_cast<double>(length_ns) / GST_SECOND;
  const std::string contents = joined(
      {signal.name, container.is_still ? "" : text("%.5g s", seconds),
       picture ? describe(picture->caps.get()) : "", sound ? describe(sound->caps.get()) : ""});

  OutputFile file(options.file);
  try {
    MediaWriter writer(file.draft(), plan, picture ? &*picture : nullptr,
                       sound ? &*sound : nullptr);
    Progress progress(text("Making the %s", signal.name));
    while (picture || sound) {
      if (is_interrupted()) throw Error(Error::Cause::write, "interrupted");
      const bool is_sound = !picture || (sound && sound->buffer->pts < picture->buffer->pts);
      std::optional<Piece>& piece = is_sound ? sound : picture;
      progress.show(piece->span().start, seconds);
      writer.write(*piece);
      piece = next_of(is_sound ? sounds : pictures, piece->kind);
      if (piece && piece->buffer->pts + GST_USECOND * 50 >= length_ns) piece.reset();
    }
    writer.finish();
  } catch (const Error& error) {
    file.fail(error.what());
  }
  file.commit();
  return printable(options.file) + ": " + contents;
}

}  // namespace testsignal::cli
