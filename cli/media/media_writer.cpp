#include "cli/media/media_writer.h"

#include "cli/media/pictures.h"
#include "gst/base/video_buffer.h"

namespace testsignal::cli {
namespace {

// Matroska counts in milliseconds, so packets of sound last a whole number of them.
constexpr int kSoundPacketsPerSecond = 50;
constexpr int kProResHq = 3;
constexpr int kFfv1WithSlices = 3;

void require_written(int result) {
  if (result < 0) throw Error(Error::Cause::write, av_reason(result));
}

CodecPtr new_encoder(const AVCodec* codec, const std::string& name) {
  if (codec == nullptr) throw Error(Error::Cause::format, "this FFmpeg has no encoder " + name);
  return CodecPtr(avcodec_alloc_context3(codec));
}

CodecPtr new_encoder(const std::string& name) {
  return new_encoder(avcodec_find_encoder_by_name(name.c_str()), name);
}

void set_tags(AVCodecContext& encoder, const GstVideoInfo& info) {
  const GstVideoColorimetry& colours = info.colorimetry;
  encoder.color_range =
      colours.range == GST_VIDEO_COLOR_RANGE_0_255 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  encoder.colorspace = static_cast<AVColorSpace>(gst_video_color_matrix_to_iso(colours.matrix));
  encoder.color_trc = static_cast<AVColorTransferCharacteristic>(
      gst_video_transfer_function_to_iso(colours.transfer));
  encoder.color_primaries =
      static_cast<AVColorPrimaries>(gst_video_color_primaries_to_iso(colours.primaries));
  if (colours.primaries == GST_VIDEO_COLOR_PRIMARIES_BT470BG) {
    encoder.colorspace = GST_VIDEO_INFO_IS_YUV(&info) ? AVCOL_SPC_BT470BG : encoder.colorspace;
  }
  if (info.finfo->w_sub[1] > 0) encoder.chroma_sample_location = siting_of(info.chroma_site);
  encoder.sample_aspect_ratio = {info.par_n, info.par_d};
  // TB and BT are what FFmpeg and QuickTime write for fields that are woven into one frame.
  const bool bottom_first =
      GST_VIDEO_INFO_FIELD_ORDER(&info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  encoder.field_order = !GST_VIDEO_INFO_IS_INTERLACED(&info) ? AV_FIELD_PROGRESSIVE
                        : bottom_first                       ? AV_FIELD_BT
                                                             : AV_FIELD_TB;
}

void copy_tags(const AVCodecContext& encoder, AVFrame& frame) {
  frame.color_range = encoder.color_range;
  frame.colorspace = encoder.colorspace;
  frame.color_trc = encoder.color_trc;
  frame.color_primaries = encoder.color_primaries;
  frame.chroma_location = encoder.chroma_sample_location;
  frame.sample_aspect_ratio = encoder.sample_aspect_ratio;
  if (encoder.field_order != AV_FIELD_PROGRESSIVE) {
    set_interlaced(frame, encoder.field_order == AV_FIELD_TB);
  }
}

// With square pixels, in the RGB of the picture's own transfer function.
Piece resized(const Piece& picture, GstVideoFormat format, int most_width) {
  const VideoCaps caps(picture.caps.get());
  GstVideoInfo from = caps.info;
  from.colorimetry.range =
      caps.format.range == Range::full ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
  from.interlace_mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  const double shown_width = from.width * caps.format.pixel_aspect.value();
  const double scale = std::min({1.0, most_width / shown_width, 1.0 * most_width / from.height});
  GstVideoInfo to;
  gst_video_info_set_format(&to, format, std::max(std::lround(shown_width * scale), 1L),
                            std::max(std::lround(from.height * scale), 1L));
  to.fps_n = from.fps_n;
  to.fps_d = from.fps_d;
  to.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  if (GST_VIDEO_INFO_IS_YUV(&to)) to.colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_BT601;

  Piece made = {.caps = CapsPtr(gst_video_info_to_caps(&to)),
                .buffer = BufferPtr(gst_buffer_new_and_alloc(to.size))};
  const Owned<GstVideoConverter, gst_video_converter_free> converter(
      gst_video_converter_new(&from, &to, nullptr));
  GstVideoFrame in;
  GstVideoFrame out;
  using Mapping = Owned<GstVideoFrame, gst_video_frame_unmap>;
  const Mapping source(
      gst_video_frame_map(&in, &from, picture.buffer.get(), GST_MAP_READ) ? &in : nullptr);
  const Mapping target(gst_video_frame_map(&out, &to, made.buffer.get(), GST_MAP_WRITE) ? &out
                                                                                        : nullptr);
  if (!converter || !source || !target) throw Error(Error::Cause::format, "cannot draw a picture");
  gst_video_converter_frame(converter.get(), &in, &out);
  return made;
}

}  // namespace

MediaWriter::MediaWriter(const std::string& path, const Plan& plan, const Piece* picture,
                         const Piece* sound) {
  AVFormatContext* file = nullptr;
  av_require(avformat_alloc_output_context2(&file, nullptr, plan.muxer.c_str(), nullptr),
             "this FFmpeg cannot write " + plan.muxer);
  file_.reset(file);
  // Y4M of more than eight bits is an extension.
  file->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  if (picture != nullptr) add_video(plan, picture->caps.get());
  if (sound != nullptr) add_sound(*sound);
  require_written(avio_open(&file->pb, ("file:" + path).c_str(), AVIO_FLAG_WRITE));
  output_.reset(file->pb);
  av_require(avformat_write_header(file, nullptr), "cannot start the " + plan.muxer + " file");
}

void MediaWriter::add_video(const Plan& plan, const GstCaps* caps) {
  const GstVideoInfo info = VideoCaps(caps).info;
  video_.encoder = new_encoder(plan.encoder);
  AVCodecContext& encoder = *video_.encoder;
  encoder.width = info.width;
  encoder.height = info.height;
  encoder.pix_fmt = ffmpeg_twin(GST_VIDEO_INFO_FORMAT(&info));
  encoder.framerate = {info.fps_n, info.fps_d};
  encoder.time_base = av_inv_q(encoder.framerate);
  encoder.thread_count = 0;
  encoder.gop_size = 1;
  set_tags(encoder, info);
  if (encoder.codec_id == AV_CODEC_ID_FFV1) encoder.level = kFfv1WithSlices;
  if (encoder.codec_id == AV_CODEC_ID_PRORES) {
    encoder.profile = kProResHq;
    if (GST_VIDEO_INFO_IS_INTERLACED(&info)) encoder.flags |= AV_CODEC_FLAG_INTERLACED_DCT;
  }
  start(video_);
  video_.stream->avg_frame_rate = encoder.framerate;
  video_.stream->sample_aspect_ratio = encoder.sample_aspect_ratio;
  if (!plan.timecode.empty()) av_dict_set(&file_->metadata, "timecode", plan.timecode.c_str(), 0);
}

void MediaWriter::add_sound(const Piece& sound) {
  sound_.encoder = new_encoder("pcm_s24le");
  AVCodecContext& encoder = *sound_.encoder;
  int channels = 0;
  gst_structure_get(sound.fields(), "rate", G_TYPE_INT, &encoder.sample_rate, "channels",
                    G_TYPE_INT, &channels, nullptr);
  av_channel_layout_default(&encoder.ch_layout, channels);
  encoder.sample_fmt = AV_SAMPLE_FMT_S32;
  encoder.time_base = {1, encoder.sample_rate};
  start(sound_);
}

void MediaWriter::start(Stream& stream) {
  AVCodecContext* encoder = stream.encoder.get();
  if ((file_->oformat->flags & AVFMT_GLOBALHEADER) != 0) {
    encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  }
  av_require(avcodec_open2(encoder, nullptr, nullptr),
             std::string(encoder->codec->name) + " cannot code this size or pixel format");
  stream.stream = avformat_new_stream(file_.get(), nullptr);
  stream.stream->time_base = encoder->time_base;
  require_written(avcodec_parameters_from_context(stream.stream->codecpar, encoder));
}

void MediaWriter::write(const Piece& piece) {
  if (piece.kind == Piece::Kind::picture) {
    const AvFramePtr frame = frame_of(piece);
    copy_tags(*video_.encoder, *frame);
    frame->pts = video_.count++;
    return encode(video_, frame.get());
  }
  const size_t before = waiting_.size();
  const size_t bytes = gst_buffer_get_size(piece.buffer.get());
  waiting_.resize(before + bytes / sizeof(int32_t));
  gst_buffer_extract(piece.buffer.get(), 0, waiting_.data() + before, bytes);
  const size_t packet = sound_.encoder->sample_rate / kSoundPacketsPerSecond;
  while (waiting_.size() >= packet * sound_.encoder->ch_layout.nb_channels) write_sound(packet);
}

void MediaWriter::write_sound(size_t samples) {
  const AvFramePtr frame(av_frame_alloc());
  frame->format = AV_SAMPLE_FMT_S32;
  frame->nb_samples = static_cast<int>(samples);
  frame->pts = sound_.count;
  require_written(av_channel_layout_copy(&frame->ch_layout, &sound_.encoder->ch_layout));
  require_written(av_frame_get_buffer(frame.get(), 0));
  const auto end = waiting_.begin() + frame->nb_samples * frame->ch_layout.nb_channels;
  // The encoder would cut the lowest byte off, where the nearest code is wanted.
  std::transform(waiting_.begin(), end, reinterpret_cast<int32_t*>(frame->data[0]),
                 [](int32_t sample) { return std::min(sample, INT32_MAX - 0x80) + 0x80; });
  waiting_.erase(waiting_.begin(), end);
  sound_.count += frame->nb_samples;
  encode(sound_, frame.get());
}

void MediaWriter::encode(Stream& stream, const AVFrame* frame) {
  require_written(avcodec_send_frame(stream.encoder.get(), frame));
  const PacketPtr packet(av_packet_alloc());
  while (true) {
    const int result = avcodec_receive_packet(stream.encoder.get(), packet.get());
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
    require_written(result);
    if (&stream == &video_) packet->duration = 1;
    av_packet_rescale_ts(packet.get(), stream.encoder->time_base, stream.stream->time_base);
    packet->stream_index = stream.stream->index;
    require_written(av_interleaved_write_frame(file_.get(), packet.get()));
  }
}

void MediaWriter::finish() {
  if (!waiting_.empty()) write_sound(waiting_.size() / sound_.encoder->ch_layout.nb_channels);
  for (Stream* stream : {&video_, &sound_}) {
    if (stream->encoder) encode(*stream, nullptr);
  }
  require_written(av_write_trailer(file_.get()));
  require_written(avio_close(output_.release()));
}

std::string encode_still(const Piece& picture, AVCodecID codec, int most_width) {
  const bool is_png = codec == AV_CODEC_ID_PNG;
  const AvFramePtr frame =
      frame_of(resized(picture, is_png ? GST_VIDEO_FORMAT_RGB : GST_VIDEO_FORMAT_Y444, most_width));
  const CodecPtr encoder = new_encoder(avcodec_find_encoder(codec), avcodec_get_name(codec));
  encoder->width = frame->width;
  encoder->height = frame->height;
  frame->format = encoder->pix_fmt = is_png ? AV_PIX_FMT_RGB24 : AV_PIX_FMT_YUVJ444P;
  frame->color_range = encoder->color_range = AVCOL_RANGE_JPEG;
  encoder->time_base = {1, 1};
  encoder->flags |= AV_CODEC_FLAG_QSCALE;
  frame->quality = 4 * FF_QP2LAMBDA;
  const PacketPtr packet(av_packet_alloc());
  require_written(avcodec_open2(encoder.get(), nullptr, nullptr));
  require_written(avcodec_send_frame(encoder.get(), frame.get()));
  require_written(avcodec_receive_packet(encoder.get(), packet.get()));
  return {reinterpret_cast<const char*>(packet->data), static_cast<size_t>(packet->size)};
}

}  // namespace testsignal::cli
