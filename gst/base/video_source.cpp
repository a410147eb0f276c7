#include "gst/base/video_source.h"

#include "gst/base/fields/field_sequence.h"
#include "gst/base/source/seeking.h"
#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

GstBaseSrcClass* parent() { return class_of<GstBaseSrcClass>(GST_TYPE_PUSH_SRC); }

VideoSource& self(GstBaseSrc* source) { return Element::of<VideoSource>(source); }

bool convert(GstPad* pad, GstQuery* query) {
  const CapsPtr caps(gst_pad_get_current_caps(pad));
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps.get())) return false;
  GstFormat from = GST_FORMAT_UNDEFINED;
  GstFormat to = GST_FORMAT_UNDEFINED;
  gint64 value = 0;
  gint64 converted = 0;
  gst_query_parse_convert(query, &from, &value, &to, nullptr);
  if (!gst_video_info_convert(&info, from, value, to, &converted)) return false;
  gst_query_set_convert(query, from, value, to, converted);
  return true;
}

// The system finds the pages of a new buffer as they are first written, which can take longer than
// a frame lasts. A live source gets that done before its first frame sets the clock going.
void touch_buffers(GstBaseSrc* source) {
  const ObjectPtr<GstBufferPool> pool(gst_base_src_get_buffer_pool(source));
  GstBufferPoolAcquireParams params{};
  params.flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT;
  std::array<BufferPtr, 4> in_flight;
  for (BufferPtr& held : in_flight) {
    GstBuffer* buffer = nullptr;
    if (!pool || gst_buffer_pool_acquire_buffer(pool.get(), &buffer, &params) != GST_FLOW_OK)
      return;
    held.reset(buffer);
    gst_buffer_memset(buffer, 0, 0, gst_buffer_get_size(buffer));
  }
}

guint scan_flags(Scan scan) {
  if (scan == Scan::progressive) return 0;
  return GST_VIDEO_BUFFER_FLAG_INTERLACED |
         (scan == Scan::top_field_first ? GST_VIDEO_BUFFER_FLAG_TFF : 0);
}

// Timestamps are rounded down, and a duration of whole frames may have been rounded up.
GstClockTime last_start(GstClockTime duration) { return std::max<GstClockTime>(duration, 2) - 2; }

}  // namespace

VideoSource::VideoSource(GstElement* element) : Element(element) {
  gst_base_src_set_format(base(), GST_FORMAT_TIME);
}

void VideoSource::class_init(GstElementClass* klass) {
  add_pad(klass, GST_PAD_SRC, source_caps());
  Properties(klass, &VideoSource::settings_)
      .flag(&Settings::is_live, "is-live", "Give each frame at its time, as a camera does")
      .number(&Settings::timestamp_offset, "timestamp-offset",
              "Nanoseconds added to each timestamp", 0, G_MAXINT64 / 2);

  GstBaseSrcClass* source = GST_BASE_SRC_CLASS(klass);
  source->get_times = live_source_times;
  make_seekable(klass);
  source->fixate = [](GstBaseSrc* src, GstCaps* caps) {
    CapsPtr allowed(caps);
    CapsPtr fixed;
    self(src).attempt([&] { fixed = self(src).fixate(std::move(allowed)); });
    return fixed ? fixed.release() : gst_caps_new_empty();
  };
  source->start = source->stop = [](GstBaseSrc* src) -> gboolean {
    self(src).reset();
    return TRUE;
  };
  source->negotiate = [](GstBaseSrc* src) -> gboolean {
    return self(src).guard(false, [&] { return self(src).negotiate(); });
  };
  source->set_caps = [](GstBaseSrc* src, GstCaps* caps) -> gboolean {
    return self(src).attempt([&] { self(src).set_caps(caps); });
  };
  source->decide_allocation = [](GstBaseSrc* src, GstQuery* query) -> gboolean {
    return self(src).decide_allocation(query);
  };
  source->query = [](GstBaseSrc* src, GstQuery* query) -> gboolean {
    return self(src).query(query);
  };
  source->do_seek = [](GstBaseSrc* src, GstSegment* segment) -> gboolean {
    return self(src).seek(segment);
  };
  source->create = [](GstBaseSrc* src, guint64, guint, GstBuffer** buffer) {
    return self(src).guard(GST_FLOW_ERROR, [&] { return self(src).create(buffer); });
  };
}

void VideoSource::property_changed(const GParamSpec* property) {
  if (g_str_equal(property->name, "is-live")) {
    gst_base_src_set_live(base(), settings_.get().is_live);
  }
  stale_ = true;
  if (const GstClockTime now = duration(); announced_duration_.exchange(now) != now) {
    gst_element_post_message(element(), gst_message_new_duration_changed(GST_OBJECT(element())));
  }
}

void VideoSource::reset() {
  clock_.change([](FrameClock& clock) { clock = {}; });
  caps_.reset();
  forget_pictures();
  woven_ = {};
}

void VideoSource::forget_pictures() {
  still_ = {};
  woven_number_.reset();
}

bool VideoSource::negotiate() {
  if (parent()->negotiate(base())) return true;
  explain_refusal(GST_BASE_SRC_PAD(base()));
  return false;
}

CapsPtr VideoSource::fixate(CapsPtr allowed) const {
  return fixate_source_caps(preferred_caps(frames_if_possible(std::move(allowed))),
                            [this](const Format& chosen) { return preferred_colorimetry(chosen); });
}

void VideoSource::set_caps(const GstCaps* caps) {
  GST_CAT_DEBUG_OBJECT(debug_category(), element(), "caps %" GST_PTR_FORMAT, caps);
  caps_ = VideoCaps(caps);
  const int fields = caps_->has_single_fields() ? 2 : 1;
  clock_.change([&](FrameClock& clock) { clock.set_rate(caps_->format.frame_rate, fields); });
  forget_pictures();
}

bool VideoSource::decide_allocation(GstQuery* query) {
  if (!caps_) return false;
  forget_pictures();  // They belong to the old pool.
  GstBufferPool* offered = nullptr;
  guint size = 0;
  guint min = 0;
  guint max = 0;
  if (gst_query_get_n_allocation_pools(query) == 0) {
    gst_query_add_allocation_pool(query, nullptr, 0, 0, 0);
  }
  gst_query_parse_nth_allocation_pool(query, 0, &offered, &size, &min, &max);
  const ObjectPtr<GstBufferPool> pool(offered != nullptr ? offered : gst_video_buffer_pool_new());
  if (gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr)) {
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, std::max<gsize>(size, caps_->info.size), min,
                                      max);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_set_config(pool.get(), config);
  }
  gst_query_set_nth_allocation_pool(query, 0, pool.get(), std::max<gsize>(size, caps_->info.size),
                                    min, max);

  // Frames that start on a cache line are written faster.
  constexpr gsize kCacheLineMask = 63;
  GstAllocator* allocator = nullptr;
  GstAllocationParams params;
  gst_allocation_params_init(&params);
  if (gst_query_get_n_allocation_params(query) == 0) {
    gst_query_add_allocation_param(query, nullptr, &params);
  }
  gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
  const ObjectPtr<GstAllocator> owned(allocator);
  params.align |= kCacheLineMask;
  gst_query_set_nth_allocation_param(query, 0, allocator, &params);
  return parent()->decide_allocation(base(), query);
}

bool VideoSource::query(GstQuery* query) {
  const FrameClock clock = clock_.get();
  const bool has_rate = clock.rate().numerator > 0;
  if (GST_QUERY_TYPE(query) == GST_QUERY_CONVERT) return convert(GST_BASE_SRC_PAD(base()), query);
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY && has_rate) {
    gst_query_set_latency(query, gst_base_src_is_live(base()), clock.time_of(1),
                          GST_CLOCK_TIME_NONE);
    return true;
  }
  if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION && answer_duration(query)) return true;
  return parent()->query(base(), query);
}

// The subclass's duration or num-buffers, whichever ends the stream first.
bool VideoSource::answer_duration(GstQuery* query) const {
  const FrameClock clock = clock_.get();
  const bool has_rate = clock.rate().numerator > 0;
  GstClockTime time = duration() > 0 ? duration() : GST_CLOCK_TIME_NONE;
  if (const gint buffers = base()->num_buffers; buffers >= 0 && has_rate) {
    time = std::min(time, clock.time_of(buffers));
  }
  GstFormat unit = GST_FORMAT_UNDEFINED;
  gst_query_parse_duration(query, &unit, nullptr);
  if (!GST_CLOCK_TIME_IS_VALID(time)) return false;
  if (unit == GST_FORMAT_TIME) {
    gst_query_set_duration(query, unit, time);
  } else if (unit == GST_FORMAT_DEFAULT && has_rate) {
    gst_query_set_duration(
        query, unit, time > 0 ? clock.frame_at(last_start(time)) / clock.ticks_per_frame() + 1 : 0);
  } else {
    return false;
  }
  return true;
}

bool VideoSource::seek(GstSegment* segment) {
  if (const GstClockTime end = duration(); end > 0 && segment->rate < 0) {
    segment->stop = std::max(segment->start, std::min(segment->stop, end));
    segment->position = std::min(segment->stop, last_start(end) + 1);
  }
  if (!begin_source_seek(base(), *segment)) return false;
  woven_number_.reset();
  clock_.change([&](FrameClock& clock) { clock.seek(*segment); });
  return true;
}

GstFlowReturn VideoSource::create(GstBuffer** result) {
  if (!caps_) return GST_FLOW_NOT_NEGOTIATED;
  FrameClock advanced = clock_.get();
  const std::optional<FrameClock::Tick> tick = advanced.next();
  const GstClockTime end = duration();
  if (!tick || (end > 0 && tick->frame_start > last_start(end))) return GST_FLOW_EOS;

  gst_object_sync_values(GST_OBJECT(element()), tick->start + settings_.get().timestamp_offset);
  check_properties();
  if (tick->number == 0 && tick->field == 0 && gst_base_src_is_live(base()) && !is_still())
    touch_buffers(base());
  BufferPtr buffer;
  if (const GstFlowReturn flow = make_picture(*tick, buffer); flow != GST_FLOW_OK) {
    return flow;
  }
  stamp(buffer.get(), *tick);
  clock_.change([&](FrameClock& clock) { clock = advanced; });
  *result = buffer.release();
  return GST_FLOW_OK;
}

GstFlowReturn VideoSource::make_picture(const FrameClock::Tick& tick, BufferPtr& buffer) {
  if (stale_.exchange(false)) forget_pictures();
  BufferPtr& still = still_[tick.field];
  if (!still) {
    GstBuffer* fresh = nullptr;
    const GstFlowReturn flow =
        class_of<GstBaseSrcClass>(GST_TYPE_BASE_SRC)->alloc(base(), 0, caps_->info.size, &fresh);
    if (flow != GST_FLOW_OK) return flow;
    buffer.reset(fresh);
    if (caps_->has_single_fields()) {
      draw_field(tick, fresh);
    } else {
      // With interlace-mode=mixed, these decide how the frame is mapped.
      GST_BUFFER_FLAG_SET(fresh, scan_flags(caps_->format.scan));
      draw(MappedFrame(*caps_, fresh, GST_MAP_WRITE).frame(), tick.seconds);
    }
    if (!is_still()) return GST_FLOW_OK;
    still = std::move(buffer);
  }
  buffer.reset(gst_buffer_copy(still.get()));
  return GST_FLOW_OK;
}

void VideoSource::draw_field(const FrameClock::Tick& tick, GstBuffer* buffer) {
  const int parity = caps_->format.field_of_row(tick.field);
  GST_BUFFER_FLAG_SET(buffer, field_flags(parity));
  const MappedFrame mapped(*caps_, buffer, GST_MAP_WRITE);
  woven_.fit(caps_->format, mapped.frame());
  if (woven_number_ != tick.number) draw(woven_.frame(), tick.seconds);
  woven_number_ = tick.number;
  woven_.copy_out(parity, mapped.frame());
}

void VideoSource::stamp(GstBuffer* buffer, const FrameClock::Tick& tick) const {
  GST_BUFFER_PTS(buffer) = tick.start + settings_.get().timestamp_offset;
  GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION(buffer) = tick.duration;
  GST_BUFFER_OFFSET(buffer) = tick.number;
  GST_BUFFER_OFFSET_END(buffer) = tick.number + 1;
}

}  // namespace testsignal
