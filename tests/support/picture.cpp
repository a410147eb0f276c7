#include "tests/support/picture.h"

#include "common/text.h"
#include "tests/support/check.h"

namespace testsignal::test {
namespace {

constexpr int kSparePixels = 16;
constexpr int kGuardBytes = 64;

bool unpacks_to_words(const Format& format) {
  return gst_video_format_get_info(format.layout->unpack_format)->bits > 8;
}

int shift_of(const Format& format, int component) {
  return (unpacks_to_words(format) ? 16 : 8) - format.depth(format.is_grey() ? 0 : component);
}

// GStreamer packs only whole tiles of these.
int packed_width(const Format& format) {
  return g_str_has_prefix(format.layout->name, "MT2110") ? GST_ROUND_UP_16(format.width)
                                                         : format.width;
}

}  // namespace

const std::vector<std::string> kTunedFormats = {
    "I420",  "NV12",      "Y42B",      "Y444",      "UYVY",      "YUY2",
    "v210",  "UYVP",      "I420_10LE", "I422_10LE", "Y444_10LE", "P010_10LE",
    "GRAY8", "GRAY16_LE", "RGB",       "BGRx",      "RGBA"};

std::vector<std::string> all_formats() {
  guint count = 0;
  const GstVideoFormat* formats = gst_video_formats_raw(&count);
  std::vector<std::string> names(count);
  for (guint i = 0; i < count; ++i) names[i] = gst_video_format_to_string(formats[i]);
  return names;
}

std::string video_caps(const std::string& format, int width, int height, const std::string& more) {
  return text("video/x-raw,format=%s,width=%d,height=%d,framerate=30/1%s%s", format.c_str(), width,
              height, more.empty() ? "" : ",", more.c_str());
}

Picture::Picture(const std::string& caps) { map(caps, GST_MAP_READWRITE); }

Picture::Picture(const std::string& caps, GstBuffer* buffer) : buffer_(gst_buffer_ref(buffer)) {
  map(caps, GST_MAP_READ);
}

void Picture::map(const std::string& caps, GstMapFlags access) {
  GstVideoInfo info;
  CHECK(gst_video_info_from_caps(&info, CapsPtr(gst_caps_from_string(caps.c_str())).get()));
  if (!buffer_) {
    const gsize room = info.size + kGuardBytes;
    gpointer bytes = g_malloc0(room);
    buffer_.reset(gst_buffer_new_wrapped_full({}, bytes, room, 0, info.size, bytes, g_free));
  }
  CHECK(gst_video_frame_map(&mapped_, &info, buffer_.get(), access));
  frame_ = frame_of(format_of(info), mapped_);
}

bool Picture::overrun() const {
  const uint8_t* end = mapped_.map[0].data + mapped_.map[0].size;
  return std::any_of(end, end + kGuardBytes, [](uint8_t byte) { return byte != 0; });
}

std::vector<Codes> Picture::row(int y) const {
  const Format& format = frame_.format;
  std::vector<uint16_t> words(4 * static_cast<size_t>(format.width + kSparePixels));
  const auto* bytes = reinterpret_cast<const uint8_t*>(words.data());
  format.layout->unpack_func(format.layout, frame_.pack_flags(y), words.data(), mapped_.data,
                             mapped_.info.stride, 0, y, packed_width(format));
  const bool wide = unpacks_to_words(format);
  std::vector<Codes> codes(format.width);
  for (int c = 0; c < 3; ++c) {
    const int shift = shift_of(format, c);
    for (int x = 0; x < format.width; ++x) {
      codes[x][c] = (wide ? words[4 * x + 1 + c] : bytes[4 * x + 1 + c]) >> shift;
    }
  }
  return codes;
}

void Picture::fill(const std::function<Codes(int, int)>& codes_at) {
  const Format& format = frame_.format;
  std::vector<uint16_t> words(4 * static_cast<size_t>(format.width + kSparePixels), UINT16_MAX);
  auto* bytes = reinterpret_cast<uint8_t*>(words.data());
  const bool wide = unpacks_to_words(format);
  const Codes shifts = {shift_of(format, 0), shift_of(format, 1), shift_of(format, 2)};
  for (int y = 0; y < format.height; ++y) {
    for (int x = 0; x < format.width; ++x) {
      const Codes codes = codes_at(x, y);
      for (int c = 0; c < 3; ++c) {
        if (wide) {
          words[4 * x + 1 + c] = codes[c] << shifts[c];
        } else {
          bytes[4 * x + 1 + c] = codes[c] << shifts[c];
        }
      }
    }
    format.layout->pack_func(format.layout, frame_.pack_flags(y), words.data(), 0, mapped_.data,
                             mapped_.info.stride, format.chroma_site, y, packed_width(format));
  }
}

void Picture::fill_grey(const std::function<int(int, int)>& code_at) {
  const bool rgb = frame_.format.is_rgb();
  const int neutral = 1 << (frame_.format.depth() - 1);
  fill([&](int x, int y) {
    const int code = code_at(x, y);
    return rgb ? Codes{code, code, code} : Codes{code, neutral, neutral};
  });
}

}  // namespace testsignal::test
