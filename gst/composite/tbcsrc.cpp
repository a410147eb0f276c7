// tbcsrc: a capture from ld-decode or vhs-decode, one field in each buffer, with its calibration.
//
//   gst-launch-1.0 -m tbcsrc location=capture.tbc ! ieee205analyzer ! vitsanalyzer ! fakesink

#include <gst/base/gstbasesrc.h>

#include "common/composite/tbc/capture.h"
#include "gst/base/properties.h"
#include "gst/base/source/frame_clock.h"
#include "gst/base/source/seeking.h"
#include "gst/base/video_buffer.h"
#include "gst/composite/signal_caps.h"

namespace testsignal {
namespace {

constexpr const char* kTemplate =
    "video/x-raw, format=GRAY16_LE, width=(int)[128, 16384], height=(int){263, 313}, "
    "framerate=(fraction){60000/1001, 50/1}, composite-standard=(string){ntsc, pal, pal-m}";

class TbcSource : public Element {
 public:
  static constexpr const char* kTypeName = "GstTbcSrc";
  static GType parent_type() { return GST_TYPE_BASE_SRC; }

  explicit TbcSource(GstElement* element) : Element(element) {
    gst_base_src_set_format(base(), GST_FORMAT_TIME);
  }

  static void class_init(GstElementClass* klass) {
    describe(klass, "Composite capture source", "Source/File/Video",
             "Reads a .tbc file from ld-decode or vhs-decode, with its metadata");
    add_pad(klass, GST_PAD_SRC, kTemplate);
    Properties(klass, &TbcSource::settings_)
        .string(&TbcSettings::location, "location", "The .tbc file, opened when the element starts")
        .string(&TbcSettings::metadata_location, "metadata-location",
                "Its JSON or SQLite file (none = the location with .db or .json added)")
        .flag(&TbcSettings::chroma, "chroma", "Add the colour from NAME_chroma.tbc, if it exists")
        .flag(&TbcSettings::partial, "partial",
              "Where the files differ in length, warn and read the fields that all have");

    make_seekable(klass);
    GstBaseSrcClass* source = GST_BASE_SRC_CLASS(klass);
    source->start = [](GstBaseSrc* src) -> gboolean {
      return self(src).reading(false, [&] { return self(src).start(); });
    };
    source->stop = [](GstBaseSrc* src) -> gboolean {
      self(src).capture_.reset();
      self(src).caps_.reset();
      self(src).stream_.change([](Stream& stream) { stream = {}; });
      return TRUE;
    };
    source->get_caps = [](GstBaseSrc* src, GstCaps* filter) noexcept {
      return self(src).caps(filter).release();
    };
    source->decide_allocation = [](GstBaseSrc* src, GstQuery* query) -> gboolean {
      return self(src).decide_allocation(query);
    };
    source->query = [](GstBaseSrc* src, GstQuery* query) noexcept -> gboolean {
      return self(src).answer(query) || parent()->query(src, query);
    };
    source->do_seek = [](GstBaseSrc* src, GstSegment* segment) noexcept -> gboolean {
      return self(src).seek(*segment);
    };
    source->create = [](GstBaseSrc* src, guint64, guint, GstBuffer** buffer) {
      return self(src).reading(GST_FLOW_ERROR, [&] { return self(src).create(buffer); });
    };
  }

 private:
  // What queries and seeks need. It has no fields while no capture is open.
  struct Stream {
    const Raster* raster = nullptr;
    int width = 0;
    Calibration calibration{};
    guint64 fields = 0;
    FrameClock clock;
  };

  static TbcSource& self(GstBaseSrc* source) { return of<TbcSource>(source); }
  static GstBaseSrcClass* parent() { return class_of<GstBaseSrcClass>(parent_type()); }
  GstBaseSrc* base() const { return GST_BASE_SRC_CAST(element()); }

  void post(GstMessageType type, GstResourceError code, const char* sentence) const {
    gst_element_message_full(element(), type, GST_RESOURCE_ERROR, code,
                             g_utf8_make_valid(sentence, -1), nullptr, __FILE__, GST_FUNCTION,
                             __LINE__);
  }

  // As guard(), which takes a file that does not open for one that was to be written.
  template <class Result, class Body>
  Result reading(Result failure, const Body& body) noexcept {
    return guard(failure, [&] {
      try {
        return body();
      } catch (const Error& error) {
        if (error.cause() != Error::Cause::open) throw;
        post(GST_MESSAGE_ERROR, GST_RESOURCE_ERROR_OPEN_READ, error.what());
        return failure;
      }
    });
  }

  bool start() {
    const TbcMetadata& metadata = capture_.emplace(settings_.get()).metadata();
    if (!capture_->disagreement().empty()) {
      post(GST_MESSAGE_WARNING, GST_RESOURCE_ERROR_READ, capture_->disagreement().c_str());
    }
    stream_.change([&](Stream& stream) {
      stream = {metadata.raster, metadata.width, metadata.calibration, capture_->fields(), {}};
      stream.clock.set_rate(metadata.raster->field_rate());
    });
    caps_.emplace(caps(nullptr).get());
    return true;
  }

  CapsPtr caps(GstCaps* filter) const {
    const Stream stream = stream_.get();
    CapsPtr own = stream.fields > 0 ? field_caps(*stream.raster, stream.width, stream.calibration)
                                    : CapsPtr(gst_pad_get_pad_template_caps(base()->srcpad));
    if (filter == nullptr) return own;
    return CapsPtr(gst_caps_intersect_full(filter, own.get(), GST_CAPS_INTERSECT_FIRST));
  }

  // A pool of our own, whose rows lie as the caps say.
  bool decide_allocation(GstQuery* query) const {
    if (!caps_) return false;
    while (gst_query_get_n_allocation_pools(query) > 0) {
      gst_query_remove_nth_allocation_pool(query, 0);
    }
    const ObjectPtr<GstBufferPool> pool(gst_buffer_pool_new());
    gst_query_add_allocation_pool(query, pool.get(), caps_->info.size, 0, 0);
    return parent()->decide_allocation(base(), query);
  }

  // GST_FORMAT_DEFAULT counts fields.
  bool answer(GstQuery* query) const {
    const Stream stream = stream_.get();
    if (stream.fields == 0) return false;
    GstFormat from = GST_FORMAT_DEFAULT;
    GstFormat to = GST_FORMAT_UNDEFINED;
    auto value = static_cast<gint64>(stream.fields);
    if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION) {
      gst_query_parse_duration(query, &to, nullptr);
    } else if (GST_QUERY_TYPE(query) == GST_QUERY_CONVERT) {
      gst_query_parse_convert(query, &from, &value, &to, nullptr);
    }
    const auto is_known = [](GstFormat unit) {
      return unit == GST_FORMAT_TIME || unit == GST_FORMAT_DEFAULT;
    };
    if (!is_known(from) || !is_known(to)) return false;
    gint64 result = value;
    if (from != to && value >= 0) {
      result = to == GST_FORMAT_TIME ? stream.clock.time_of(value) : stream.clock.frame_at(value);
    }
    if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION) {
      gst_query_set_duration(query, to, result);
    } else {
      gst_query_set_convert(query, from, value, to, result);
    }
    return true;
  }

  bool seek(GstSegment& segment) {
    stream_.change([&](Stream& stream) {
      if (stream.fields == 0) return;
      segment.duration = stream.clock.time_of(stream.fields);
      if (segment.rate < 0) {
        segment.stop = segment.position = std::min(segment.stop, segment.duration);
        segment.start = std::min(segment.start, segment.stop);
      }
      stream.clock.seek(segment);
    });
    return begin_source_seek(base(), segment);
  }

  GstFlowReturn create(GstBuffer** result) {
    if (!capture_ || !caps_) return GST_FLOW_FLUSHING;
    FrameClock clock = stream_.get().clock;
    const std::optional<FrameClock::Tick> tick = clock.next();
    if (!tick || tick->number >= capture_->fields()) return GST_FLOW_EOS;

    GstBuffer* fresh = nullptr;
    const GstFlowReturn flow = parent()->alloc(base(), 0, caps_->info.size, &fresh);
    if (flow != GST_FLOW_OK) return flow;
    BufferPtr buffer(fresh);
    {
      const MappedFrame mapped(*caps_, fresh, GST_MAP_WRITE);
      const Frame& frame = mapped.frame();
      capture_->read(tick->number, static_cast<uint16_t*>(frame.planes[0]), frame.strides[0] / 2);
    }
    GST_BUFFER_PTS(fresh) = tick->start;
    GST_BUFFER_DURATION(fresh) = tick->duration;
    GST_BUFFER_OFFSET(fresh) = tick->number;
    GST_BUFFER_OFFSET_END(fresh) = tick->number + 1;
    GST_BUFFER_FLAG_SET(fresh, capture_->metadata().is_first_field[tick->number]
                                   ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD
                                   : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
    stream_.change([&](Stream& stream) { stream.clock = clock; });
    *result = buffer.release();
    return GST_FLOW_OK;
  }

  Locked<TbcSettings> settings_;
  Locked<Stream> stream_;

  // The streaming thread's.
  std::optional<TbcCapture> capture_;
  std::optional<VideoCaps> caps_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(tbcsrc, testsignal::TbcSource)
