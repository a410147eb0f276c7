#include "cli/media/sounds.h"

#include <algorithm>
#include <cmath>

#include "common/text.h"

namespace testsignal::cli {
namespace {

// A track that is this far behind the others has ended, and counts as silence.
constexpr size_t kMostWaitingSeconds = 3;

template <class Sample>
void interleave(const AVFrame& frame, double zero, double full_scale, std::vector<float>& out) {
  const int channels = frame.ch_layout.nb_channels;
  const bool planar = av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
  const double gain = 1 / full_scale;
  for (int channel = 0; channel < channels; ++channel) {
    const auto* in = reinterpret_cast<const Sample*>(frame.extended_data[planar ? channel : 0]);
    for (int i = 0; i < frame.nb_samples; ++i) {
      const int place = i * channels + channel;
      out[place] = static_cast<float>((in[planar ? i : place] - zero) * gain);
    }
  }
}

}  // namespace

std::optional<Piece> SoundMaker::make(const AVFrame& frame, std::optional<int64_t> time_ns) {
  std::vector<float> samples(static_cast<size_t>(frame.nb_samples) * frame.ch_layout.nb_channels);
  if (samples.empty() || frame.sample_rate <= 0) return std::nullopt;
  switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) {
    case AV_SAMPLE_FMT_U8:
      interleave<uint8_t>(frame, 0x1p7, 0x1p7, samples);
      break;
    case AV_SAMPLE_FMT_S16:
      interleave<int16_t>(frame, 0, 0x1p15, samples);
      break;
    case AV_SAMPLE_FMT_S32:
      interleave<int32_t>(frame, 0, 0x1p31, samples);
      break;
    case AV_SAMPLE_FMT_S64:
      interleave<int64_t>(frame, 0, 0x1p63, samples);
      break;
    case AV_SAMPLE_FMT_FLT:
      interleave<float>(frame, 0, 1, samples);
      break;
    default:
      interleave<double>(frame, 0, 1, samples);
  }
  return make(samples, frame.sample_rate, frame.ch_layout.nb_channels, time_ns);
}

int64_t SoundMaker::time_after(int64_t samples) const {
  return start_ns_ + (rate_ > 0 ? av_rescale(samples, GST_SECOND, rate_) : 0);
}

std::optional<Piece> SoundMaker::make(std::span<const float> samples, int rate, int channels,
                                      std::optional<int64_t> time_ns) {
  const int64_t due_ns = time_after(samples_);
  const bool is_new = rate != rate_ || channels != channels_;
  const bool jumps = time_ns && (!caps_ || std::abs(*time_ns - due_ns) > slack_ns_);
  if (is_new) {
    caps_ =
        parse_caps(text("audio/x-raw, format=%s, layout=interleaved, rate=%d, channels=%d, "
                        "channel-mask=(bitmask)%d",
                        G_BYTE_ORDER == G_LITTLE_ENDIAN ? "F32LE" : "F32BE", rate, channels,
                        channels == 2 ? 3 : 0));
    rate_ = rate;
    channels_ = channels;
  }
  if (is_new || jumps) {
    start_ns_ = jumps ? *time_ns : due_ns;
    samples_ = 0;
  }
  const int64_t first =
      std::max(samples_, av_rescale_rnd(-start_ns_, rate, GST_SECOND, AV_ROUND_UP));
  const size_t skipped = (first - samples_) * channels;
  samples_ += static_cast<int64_t>(samples.size()) / channels;
  if (first >= samples_) return std::nullopt;

  samples = samples.subspan(skipped);
  BufferPtr buffer(gst_buffer_new_memdup(samples.data(), samples.size_bytes()));
  buffer->pts = std::max<int64_t>(time_after(first), 0);
  buffer->duration = time_after(samples_) - time_after(first);
  if (jumps) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  return Piece{Piece::Kind::sound, track_, caps_, std::move(buffer)};
}

std::optional<Piece> TrackJoiner::add(const Piece& mono) {
  const auto time_ns = static_cast<int64_t>(mono.buffer->pts);
  int rate = 0;
  int channels = 0;
  gst_structure_get(mono.fields(), "rate", G_TYPE_INT, &rate, "channels", G_TYPE_INT, &channels,
                    nullptr);
  if (!start_ns_) {
    start_ns_ = time_ns;
    rate_ = rate;
  }
  if (rate != rate_ || channels != 1) return std::nullopt;

  std::vector<float> samples(gst_buffer_get_size(mono.buffer.get()) / sizeof(float));
  gst_buffer_extract(mono.buffer.get(), 0, samples.data(), samples.size() * sizeof(float));
  std::deque<float>& track = waiting_[mono.track];
  const size_t most = kMostWaitingSeconds * rate;
  const int64_t late = av_rescale(time_ns - *start_ns_, rate, GST_SECOND) - joined_ -
                       static_cast<int64_t>(track.size());
  track.insert(track.end(), std::clamp<int64_t>(late, 0, static_cast<int64_t>(most)), 0.0F);
  track.insert(track.end(), samples.begin() + std::clamp<int64_t>(-late, 0, std::ssize(samples)),
               samples.end());

  size_t count = track.size();
  for (const std::deque<float>& other : waiting_) count = std::min(count, other.size());
  if (track.size() > most) count = std::max(count, track.size() - most);
  std::vector<float> joined(count * waiting_.size());
  for (size_t channel = 0; channel < waiting_.size(); ++channel) {
    std::deque<float>& other = waiting_[channel];
    for (size_t i = 0; i < count && !other.empty(); ++i, other.pop_front()) {
      joined[i * waiting_.size() + channel] = other.front();
    }
  }
  if (count == 0) return std::nullopt;
  const std::optional<int64_t> first_ns = joined_ == 0 ? start_ns_ : std::nullopt;
  joined_ += static_cast<int64_t>(count);
  return maker_.make(joined, rate, static_cast<int>(waiting_.size()), first_ns);
}

}  // namespace testsignal::cli
