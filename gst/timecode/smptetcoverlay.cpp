// smptetcoverlay: writes timecode into the picture as VITC, as text and as a block mark.
//
//   gst-launch-1.0 videotestsrc ! smptetcoverlay start=10:00:00:00 marks=vitc+text ! autovideosink

#include <gst/base/gstbasetransform.h>

#include "common/timecode/blocks/block_writer.h"
#include "common/timecode/burn_in.h"
#include "common/timecode/frame_counter.h"
#include "common/timecode/vitc/vitc.h"
#include "gst/base/stream/times.h"
#include "gst/base/video_buffer.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

enum Marks : guint { kVitc = 1, kText = 2, kBlocks = 4 };

struct Settings {
  guint marks = kVitc | kText;
  Timecode start;
  guint user_bits = 0;
  int vitc_row = 0;
  TextPlacement text;
  BlockPlacement blocks;
};

// The writers hold what they have worked out for one size of picture and one placement.
struct Writers {
  struct Key {
    int width = 0;
    int height = 0;
    int nominal_rate = 0;
    TextPlacement text;
    BlockPlacement blocks;
    bool operator==(const Key&) const = default;
  };
  Key key;
  std::optional<VitcWriter> vitc;
  std::optional<BurnIn> text;
  std::optional<BlockWriter> blocks;
};

std::optional<int64_t> stream_time_of(const GstSegment& segment, GstClockTime timestamp) {
  if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(timestamp)) return std::nullopt;
  guint64 time = 0;
  const int sign = gst_segment_to_stream_time_full(&segment, GST_FORMAT_TIME, timestamp, &time);
  if (sign == 0 || time > G_MAXINT64) return std::nullopt;
  return sign * static_cast<int64_t>(time);
}

class TimecodeOverlay : public Element {
 public:
  static constexpr const char* kTypeName = "GstSmpteTcOverlay";
  explicit TimecodeOverlay(GstElement* element) : Element(element) {
    gst_base_transform_set_in_place(GST_BASE_TRANSFORM_CAST(element), TRUE);
  }

  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }
  static void class_init(GstElementClass* klass) {
    describe(klass, "SMPTE timecode overlay", "Filter/Editor/Video",
             "Writes timecode into the picture as VITC, as text and as a block mark");
    add_pad(klass, GST_PAD_SINK, raw_video_caps());
    add_pad(klass, GST_PAD_SRC, raw_video_caps());
    declare_properties(klass);

    GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
    transform->start = [](GstBaseTransform* trans) -> gboolean {
      self(trans).counter_.restart();
      return TRUE;
    };
    transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
      TimecodeOverlay& overlay = self(trans);
      overlay.caps_.reset();
      overlay.writers_ = {};
      return overlay.attempt([&] { overlay.caps_.emplace(caps); });
    };
    transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
      if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
        const GstSegment* segment = nullptr;
        gst_event_parse_segment(event, &segment);
        self(trans).counter_.restart(stream_time_of(*segment, segment->start).value_or(0));
      }
      return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM)->sink_event(trans, event);
    };
    transform->transform_ip = [](GstBaseTransform* trans, GstBuffer* buffer) {
      TimecodeOverlay& overlay = self(trans);
      if (!overlay.caps_) return GST_FLOW_NOT_NEGOTIATED;
      return overlay.attempt([&] { overlay.mark(buffer); }) ? GST_FLOW_OK : GST_FLOW_ERROR;
    };
  }

 private:
  static TimecodeOverlay& self(GstBaseTransform* trans) { return of<TimecodeOverlay>(trans); }

  static void declare_properties(GstElementClass* klass) {
    Properties properties(klass, &TimecodeOverlay::settings_);
    start_property(properties)
        .flags(
            &Settings::marks, "marks", "What to write into the picture", "GstSmpteTcMarks",
            {{kVitc, "vitc", "Vertical interval timecode, on two rows"},
             {kText, "text", "Figures for people to read"},
             {kBlocks, "blocks", "A mark that survives scaling and compression, with the clock"}})
        .number(&Settings::user_bits, "user-bits", kUserBitsBlurb, 0, G_MAXUINT)
        .number(&Settings::vitc_row, "vitc-row", "The first of VITC's two rows", 0, kMaxSize - 2)
        .number([](Settings& all) -> double& { return all.text.x; }, "text-x",
                "The text's place, from 0 (left) to 1 (right)", 0, 1)
        .number([](Settings& all) -> double& { return all.text.y; }, "text-y",
                "The text's place, from 0 (top) to 1 (bottom)", 0, 1)
        .number([](Settings& all) -> double& { return all.text.size_percent; }, "text-size",
                "The figures' height, in per cent of the picture's; they shrink to fit", 0, 100)
        .number([](Settings& all) -> double& { return all.blocks.x; }, "blocks-x",
                "The block mark's place, from 0 (left) to 1 (right)", 0, 1)
        .number([](Settings& all) -> double& { return all.blocks.y; }, "blocks-y",
                "The block mark's place, from 0 (top) to 1 (bottom)", 0, 1)
        .number([](Settings& all) -> double& { return all.blocks.size_percent; }, "blocks-size",
                "The block mark's width, in per cent of the picture's; smaller is less robust", 30,
                100);
  }

  // The buffer's own timecode, or else the count, which is then attached to it.
  TimecodeMeta timecode_for(GstBuffer* buffer, const Timecode& start) {
    const std::optional<TimecodeMeta> own = get_timecode_meta(buffer);
    const Format& format = caps_->format;
    const FrameRate rate{format.frame_rate.numerator, format.frame_rate.denominator};
    if (own) {
      counter_.restart();
      return *own;
    }
    check_exists(start, rate);
    const GstSegment& segment = GST_BASE_TRANSFORM_CAST(element())->segment;
    FrameCounter::Timing timing;
    timing.stream_time_ns = stream_time_of(segment, GST_BUFFER_PTS(buffer));
    if (GST_BUFFER_DURATION(buffer) <= G_MAXINT64) timing.duration_ns = GST_BUFFER_DURATION(buffer);
    timing.reverse = segment.rate * segment.applied_rate < 0;
    const TimecodeMeta counted{advance(start, counter_.next(timing, rate), rate), rate,
                               format.scan != Scan::progressive};
    set_timecode_meta(buffer, counted);
    return counted;
  }

  void mark(GstBuffer* buffer) {
    if (is_empty_gap(buffer)) return;
    const Settings settings = settings_.get();
    check_properties();
    const TimecodeMeta meta = timecode_for(buffer, settings.start);
    if (settings.marks != 0) {
      draw(MappedFrame(*caps_, buffer, GST_MAP_READWRITE).frame(), meta, settings);
    }
  }

  // Where marks overlap, those for machines win.
  void draw(const Frame& frame, const TimecodeMeta& meta, const Settings& settings) {
    const Format& format = frame.format;
    const Writers::Key key{format.width, format.height, meta.rate.nominal(), settings.text,
                           settings.blocks};
    if (key != writers_.key) writers_ = {key, {}, {}, {}};
    if ((settings.marks & kText) != 0) {
      if (!writers_.text) writers_.text.emplace(format, settings.text, meta.rate);
      writers_.text->draw(frame, meta.timecode);
    }
    if ((settings.marks & kBlocks) != 0) {
      if (!writers_.blocks) writers_.blocks.emplace(format, settings.blocks);
      writers_.blocks->draw(frame,
                            {meta.timecode, meta.rate, settings.user_bits, g_get_real_time()});
    }
    if ((settings.marks & kVitc) != 0) {
      if (!writers_.vitc) writers_.vitc.emplace(format);
      writers_.vitc->draw(frame, settings.vitc_row,
                          {.timecode = meta.timecode, .user_bits = settings.user_bits}, meta.rate);
    }
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  std::optional<VideoCaps> caps_;
  FrameCounter counter_;
  Writers writers_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(smptetcoverlay, testsignal::TimecodeOverlay)
