#include "gst/base/stream/audio.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

// GStreamer packs integer formats from the top of 32 bits, and the others from doubles.
template <class Wide, class Convert>
void pack(const GstAudioInfo& info, std::span<const double> wave, int channel, void* packed,
          Convert convert) {
  std::vector<Wide> wide(wave.size() * info.channels);
  const int end = channel < 0 ? info.channels : channel + 1;
  for (int to = std::max(channel, 0); to < end; ++to) {
    for (size_t i = 0; i < wave.size(); ++i) wide[i * info.channels + to] = convert(wave[i]);
  }
  info.finfo->pack_func(info.finfo, GST_AUDIO_PACK_FLAG_NONE, wide.data(), packed,
                        static_cast<gint>(wide.size()));
}

// Calls `take` with the number and the value of each of `count` packed samples.
template <class Wide, class Take>
void unpack(const GstAudioFormatInfo* format, const void* packed, size_t count, double full_scale,
            Take take) {
  constexpr size_t kChunk = 1024;
  std::array<Wide, kChunk> wide;
  std::array<Wide, kChunk> aligned;  // Demuxers cut buffers at any byte.
  const size_t bytes = format->width / 8;
  for (size_t done = 0; done < count; done += kChunk) {
    const size_t length = std::min(kChunk, count - done);
    std::memcpy(aligned.data(), static_cast<const guint8*>(packed) + done * bytes, length * bytes);
    format->unpack_func(format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, wide.data(), aligned.data(),
                        static_cast<gint>(length));
    for (size_t i = 0; i < length; ++i) take(done + i, static_cast<float>(wide[i] / full_scale));
  }
}

// GStreamer 1.28's packers for 20 bits in 32 take a sample for three bytes, so those are left out.
std::string sample_formats() {
  guint count = 0;
  const GstAudioFormat* formats = gst_audio_formats_raw(&count);
  std::string names;
  for (const GstAudioFormat format : std::span(formats, count)) {
    const GstAudioFormatInfo& layout = *gst_audio_format_get_info(format);
    if (layout.depth == 20 && layout.width == 32) continue;
    names += text("%s%s", names.empty() ? "{ " : ", ", layout.name);
  }
  return names + " }";
}

}  // namespace

std::string audio_caps(const char* layouts, int lowest_rate, int highest_rate, int most_channels) {
  return text("audio/x-raw, format=%s, layout=%s, rate=[%d, %d], channels=[1, %d]",
              sample_formats().c_str(), layouts, lowest_rate, highest_rate, most_channels);
}

GstCaps* fixate_audio(GstCaps* caps, int usual_channels, guint64 (*mask_for)(int channels)) {
  constexpr int kUsualSampleRate = 48000;
  caps = gst_caps_make_writable(gst_caps_truncate(caps));
  GstStructure* fields = gst_caps_get_structure(caps, 0);
  gst_structure_fixate_field_string(fields, "format", GST_AUDIO_NE(S16));
  gst_structure_fixate_field_nearest_int(fields, "rate", kUsualSampleRate);
  gst_structure_fixate_field_nearest_int(fields, "channels", usual_channels);
  int channels = usual_channels;
  gst_structure_get_int(fields, "channels", &channels);
  if (channels > 2 && !gst_structure_has_field(fields, "channel-mask")) {
    gst_structure_set(fields, "channel-mask", GST_TYPE_BITMASK, mask_for(channels), nullptr);
  }
  return gst_caps_fixate(caps);
}

GstAudioInfo audio_info(const GstCaps* caps) {
  GstAudioInfo info;
  if (!gst_audio_info_from_caps(&info, caps)) {
    throw Error(Error::Cause::format, text("These caps do not describe raw audio in full: %s",
                                           CharsPtr(gst_caps_to_string(caps)).get()));
  }
  return info;
}

void check_channel(const GstAudioInfo& info, int channel) {
  if (channel < info.channels) return;
  throw Error(Error::Cause::settings,
              text("There is no channel %d: the audio's are 0 to %d", channel, info.channels - 1));
}

BufferPtr pack_audio(const GstAudioInfo& info, std::span<const double> wave, double gain,
                     int channel) {
  const size_t size = wave.size() * info.bpf;
  void* packed = g_malloc(size);
  BufferPtr buffer(gst_buffer_new_wrapped(packed, size));
  if (GST_AUDIO_INFO_IS_FLOAT(&info)) {
    pack<double>(info, wave, channel, packed, [&](double value) { return value * gain; });
    return buffer;
  }
  const double full_scale = std::ldexp(1, info.finfo->depth - 1);
  const double peak = std::min(gain * full_scale, full_scale - 1);
  if (peak <= 0.5) {
    throw Error(Error::Cause::settings, text("A level of %g dBFS is silence in %d bits",
                                             20 * std::log10(gain), info.finfo->depth));
  }
  const int shift = 32 - info.finfo->depth;
  pack<gint32>(info, wave, channel, packed, [&](double value) {
    return static_cast<gint32>(std::lrint(value * peak) << shift);
  });
  return buffer;
}

void unpack_audio(const GstAudioInfo& info, GstBuffer* buffer, int channel,
                  std::vector<float>& samples) {
  const bool planar = info.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  samples.clear();
  if (gst_buffer_get_size(buffer) == 0) return;
  if (!planar && gst_buffer_get_size(buffer) % info.bpf != 0) {
    throw Error(Error::Cause::format,
                text("An audio buffer of %zu bytes is not a whole number of %d-byte frames",
                     gst_buffer_get_size(buffer), info.bpf));
  }
  GstAudioBuffer audio;
  if ((planar && gst_buffer_get_audio_meta(buffer) == nullptr) ||
      !gst_audio_buffer_map(&audio, &info, buffer, GST_MAP_READ)) {
    throw Error(Error::Cause::format, "An audio buffer is not laid out as its caps say");
  }
  const Owned<GstAudioBuffer, gst_audio_buffer_unmap> mapped(&audio);

  const size_t channels = info.channels;
  const size_t stride = planar ? channels : 1;
  samples.resize(audio.n_samples * channels);
  for (int plane = 0; plane < audio.n_planes; ++plane) {
    const auto take = [&](size_t i, float value) { samples[i * stride + plane] = value; };
    if (GST_AUDIO_INFO_IS_FLOAT(&info)) {
      unpack<double>(info.finfo, audio.planes[plane], samples.size() / stride, 1, take);
    } else {
      unpack<gint32>(info.finfo, audio.planes[plane], samples.size() / stride, 0x1p31, take);
    }
  }
  if (channel < 0) return;
  for (size_t i = 0; i < audio.n_samples; ++i) samples[i] = samples[i * channels + channel];
  samples.resize(audio.n_samples);
}

}  // namespace testsignal
