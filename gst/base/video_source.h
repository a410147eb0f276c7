// The base of every video source: negotiation, timing, seeking, pools, and still pictures.
#pragma once

#include <gst/base/gstpushsrc.h>

#include <atomic>
#include <optional>

#include "common/video/woven_frame.h"
#include "gst/base/handles.h"
#include "gst/base/properties.h"
#include "gst/base/source/frame_clock.h"
#include "gst/base/source/source_caps.h"
#include "gst/base/video_buffer.h"

namespace testsignal {

class VideoSource : public Element {
 public:
  explicit VideoSource(GstElement* element);

  static GType parent_type() { return GST_TYPE_PUSH_SRC; }
  static void class_init(GstElementClass* klass);

 protected:
  // Paints the whole frame as it is at `seconds` of stream time. May throw Error.
  // For interlace-mode=alternate too it gets whole frames, whose fields are then sent singly.
  virtual void draw(const Frame& frame, long double seconds) = 0;
  // A still picture is drawn once for each change of caps or properties. The buffers then share its
  // memory, which GStreamer copies for an element that writes to it.
  virtual bool is_still() const { return true; }

  // Narrows what downstream allows to what suits the signal; see narrow_if_possible(). What is
  // left open gets the usual values.
  virtual CapsPtr preferred_caps(CapsPtr allowed) const { return allowed; }
  // Asked once the pixel format and size are chosen. It yields to downstream. Empty for the usual.
  virtual std::string preferred_colorimetry(const Format& /*chosen*/) const { return {}; }

  // Nanoseconds of stream time, or 0 for no end. The frames that start before then are made. Any
  // thread may ask.
  virtual GstClockTime duration() const { return 0; }

 private:
  struct Settings {
    bool is_live = false;
    gint64 timestamp_offset = 0;
  };

  GstBaseSrc* base() const { return GST_BASE_SRC_CAST(element()); }
  void property_changed(const GParamSpec* property) override;
  void reset();
  bool negotiate();
  CapsPtr fixate(CapsPtr allowed) const;
  void set_caps(const GstCaps* caps);
  bool decide_allocation(GstQuery* query);
  bool query(GstQuery* query);
  bool answer_duration(GstQuery* query) const;
  bool seek(GstSegment* segment);
  GstFlowReturn create(GstBuffer** result);
  GstFlowReturn make_picture(const FrameClock::Tick& tick, BufferPtr& buffer);
  void draw_field(const FrameClock::Tick& tick, GstBuffer* buffer);
  void forget_pictures();
  void stamp(GstBuffer* buffer, const FrameClock::Tick& tick) const;

  Locked<Settings> settings_;
  Locked<FrameClock> clock_;  // Queries read it from other threads.
  std::atomic<bool> stale_ = true;
  std::atomic<GstClockTime> announced_duration_ = 0;

  // The streaming thread's.
  std::optional<VideoCaps> caps_;
  std::array<BufferPtr, 2> still_;  // The frame, or each of its single fields.
  WovenFrame woven_;
  std::optional<guint64> woven_number_;  // The frame that it holds.
};

}  // namespace testsignal
