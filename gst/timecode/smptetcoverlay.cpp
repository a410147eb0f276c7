// smptetcoverlay: writes timecode into the picture as VITC, as text and as a block mark, and
// beside it as ancillary data.
//
//   gst-launch-1.0 videotestsrc ! smptetcoverlay start=10:00:00:00 marks=vitc+text ! autovideosink

#include <gst/base/gstbasetransform.h>

#include "common/timecode/ancillary/anc_row.h"
#include "common/timecode/ancillary/atc.h"
#include "common/timecode/blocks/block_writer.h"
#include "common/timecode/burn_in.h"
#include "common/timecode/vitc/vitc.h"
#include "gst/base/fields/field_painter.h"
#include "gst/base/handles.h"
#include "gst/base/stream/times.h"
#include "gst/base/video_buffer.h"
#include "gst/timecode/ancillary_meta.h"
#include "gst/timecode/frame_labeller.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

enum Marks : guint { kVitc = 1, kText = 2, kBlocks = 4, kAtc = 8 };

struct Settings {
  guint marks = kVitc | kText;
  StartTime start;
  CountFrom count_from = CountFrom::stream_time;
  guint user_bits = 0;
  int vitc_row = 0;
  int atc_row = -1;
  TextPlacement text;
  BlockPlacement blocks;

  bool has_atc_rows() const { return (marks & kAtc) != 0 && (atc_row >= 0 || !kHasAncillaryMeta); }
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

class TimecodeOverlay : public Element {
 public:
  static constexpr const char* kTypeName = "GstSmpteTcOverlay";
  explicit TimecodeOverlay(GstElement* element) : Element(element) {
    gst_base_transform_set_in_place(GST_BASE_TRANSFORM_CAST(element), TRUE);
  }

  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }
  static void class_init(GstElementClass* klass) {
    describe(
        klass, "SMPTE timecode overlay", "Filter/Editor/Video",
        "Writes timecode into the picture as VITC, as text, as a block mark and as ancillary data");
    add_pad(klass, GST_PAD_SINK, any_video_caps());
    add_pad(klass, GST_PAD_SRC, any_video_caps());
    declare_properties(klass);

    GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
    transform->start = [](GstBaseTransform* trans) -> gboolean {
      self(trans).labeller_ = {};
      return TRUE;
    };
    transform->transform_caps = [](GstBaseTransform* trans, GstPadDirection, GstCaps* caps,
                                   GstCaps* filter) {
      return self(trans).order_caps(caps, filter).release();
    };
    transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
      TimecodeOverlay& overlay = self(trans);
      overlay.caps_.reset();
      overlay.writers_ = {};
      overlay.fields_ = {};
      return overlay.attempt([&] { overlay.caps_.emplace(caps); });
    };
    transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
      self(trans).labeller_.follow(event);
      if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) self(trans).fields_ = {};
      return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM)->sink_event(trans, event);
    };
    transform->transform_ip = [](GstBaseTransform* trans, GstBuffer* buffer) {
      TimecodeOverlay& overlay = self(trans);
      if (!overlay.caps_) return GST_FLOW_NOT_NEGOTIATED;
      return overlay.attempt([&] { overlay.mark(buffer); }) ? GST_FLOW_OK : GST_FLOW_ERROR;
    };
  }

 private:
  // What a frame's marks say. Its two fields must say the same, or they cannot be read once woven.
  struct Stamp {
    TimecodeMeta meta;
    int64_t clock_us;
    bool counted;  // It did not come with the frame.
  };

  static TimecodeOverlay& self(GstBaseTransform* trans) { return of<TimecodeOverlay>(trans); }
  GstBaseTransform* base() const { return GST_BASE_TRANSFORM_CAST(element()); }

  static void declare_properties(GstElementClass* klass) {
    Properties properties(klass, &TimecodeOverlay::settings_);
    start_property(properties)
        .choice(&Settings::count_from, "count-from", "Which frame has the timecode in start",
                "GstSmpteTcCountFrom",
                {{CountFrom::stream_time, "stream-time", "The one at stream time 0"},
                 {CountFrom::first_frame, "first-frame", "The first that comes"}})
        .flags(&Settings::marks, "marks", "What to write into the picture", "GstSmpteTcMarks",
               {{kVitc, "vitc", "Vertical interval timecode, on two rows"},
                {kText, "text", "Figures for people to read"},
                {kBlocks, "blocks", "A mark that survives scaling and compression, with the clock"},
                {kAtc, "atc", "Ancillary timecode (ST 12-2), as metas or in a row"}})
        .number(&Settings::user_bits, "user-bits", kUserBitsBlurb, 0, G_MAXUINT)
        .number(&Settings::vitc_row, "vitc-row", "The first of VITC's two rows", 0, kMaxSize - 2)
        .number(&Settings::atc_row, "atc-row",
                "The row for ancillary timecode, or the first of two if interlaced (-1 = none from "
                "GStreamer 1.24 on, which has metas; before, the top row that VITC leaves)",
                -1, kMaxSize - 2)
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

  // Formats that hold rows of ancillary data come first. Another gets an error that says why.
  CapsPtr order_caps(GstCaps* caps, GstCaps* filter) const {
    CapsPtr ordered(gst_caps_ref(caps));
    if (settings_.get().has_atc_rows()) {
      const CapsPtr usual(gst_caps_from_string(
          "video/x-raw, format={v210, UYVY}; video/x-raw(format:Interlaced), format={v210, UYVY}"));
      ordered.reset(gst_caps_merge(gst_caps_intersect(usual.get(), caps), gst_caps_ref(caps)));
    }
    if (filter == nullptr) return ordered;
    return CapsPtr(gst_caps_intersect_full(filter, ordered.get(), GST_CAPS_INTERSECT_FIRST));
  }

  // The buffer's own timecode, or else the count.
  Stamp stamp_for(GstBuffer* buffer, const Settings& settings) {
    if (const std::optional<TimecodeMeta> own = get_timecode_meta(buffer)) {
      labeller_.skip();
      return {*own, g_get_real_time(), false};
    }
    const Format& format = caps_->format;
    const FrameRate rate{format.frame_rate.numerator, format.frame_rate.denominator};
    const Timecode timecode = labeller_.next(base()->sinkpad, base()->segment, buffer,
                                             {settings.start, settings.count_from, rate});
    return {{timecode, rate, format.scan != Scan::progressive}, g_get_real_time(), true};
  }

  void mark(GstBuffer* buffer) {
    if (is_empty_gap(buffer)) return;
    const Settings settings = settings_.get();
    check_properties();
    std::optional<FieldSequence::Place> field;
    if (caps_->has_single_fields()) field = fields_.next(*caps_, buffer, base()->segment);
    if (!field || !field->completes) stamp_ = stamp_for(buffer, settings);
    if (field) stamp_.meta.field_count = field->number + 1;
    if (stamp_.counted) set_timecode_meta(buffer, stamp_.meta);
    set_user_bits_meta(buffer, settings.user_bits);

    std::vector<AncPacket> atc;
    if ((settings.marks & kAtc) != 0) {
      for (const AncField which : field ? std::vector{AncField::first, AncField::second}
                                        : fields_of(caps_->info, buffer)) {
        const std::vector packets = atc_packets({stamp_.meta.timecode, settings.user_bits},
                                                stamp_.meta.rate, caps_->info.height, which);
        atc.insert(atc.end(), packets.begin(), packets.end());
        if (field && field->number == (which == AncField::second))
          set_ancillary_metas(buffer, packets);
      }
      if (!field) set_ancillary_metas(buffer, atc);
    }
    if ((settings.marks & ~kAtc) == 0 && !settings.has_atc_rows()) return;
    const auto draw_all = [&](const Frame& frame) {
      draw(frame, stamp_, settings);
      if (settings.has_atc_rows()) write_atc_rows(frame, atc, settings);
    };
    if (field) return draw_on_field(*caps_, buffer, *field, woven_, draw_all);
    draw_all(MappedFrame(*caps_, buffer, GST_MAP_READWRITE).frame());
  }

  // Each field's packets go on a row of that field.
  static void write_atc_rows(const Frame& frame, std::span<const AncPacket> packets,
                             const Settings& settings) {
    const auto second = std::find_if(packets.begin(), packets.end(), [&](const AncPacket& packet) {
      return packet.field != packets.front().field;
    });
    const int rows = second == packets.end() ? 1 : 2;
    const bool under_vitc = (settings.marks & kVitc) != 0 && settings.vitc_row < rows;
    const int top = settings.atc_row >= 0 ? settings.atc_row
                    : under_vitc          ? settings.vitc_row + 2
                                          : 0;
    for (int y = top; y < top + rows; ++y) {
      const bool is_first = rows == 1 || frame.format.field_of_row(frame.top + y) == 0;
      write_anc_row(
          frame, y,
          is_first ? std::span(packets.begin(), second) : std::span(second, packets.end()));
    }
  }

  // Where marks overlap, those for machines win.
  void draw(const Frame& frame, const Stamp& stamp, const Settings& settings) {
    const TimecodeMeta& meta = stamp.meta;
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
      writers_.blocks->draw(frame, {meta.timecode, meta.rate, settings.user_bits, stamp.clock_us});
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
  FrameLabeller labeller_;
  FieldSequence fields_;
  Stamp stamp_{};
  WovenFrame woven_;
  Writers writers_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(smptetcoverlay, testsignal::TimecodeOverlay)
