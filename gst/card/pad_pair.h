// A stream that passes through an element untouched, beside others.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <string>

namespace testsignal {

// The pads "<name>_sink" and "<name>_src". The second need not be linked.
class PadPair {
 public:
  // Each sees what is about to go on, and returns false after an error.
  struct Watchers {
    std::function<bool(GstBuffer*)> buffer;
    std::function<bool(GstEvent*)> event;
    std::function<void()> pushed;  // Downstream has given the thread back.
  };

  static void add_templates(GstElementClass* klass, const std::string& name,
                            const std::string& caps);
  PadPair(GstElement* element, const std::string& name, Watchers watchers);
  PadPair(const PadPair&) = delete;
  PadPair& operator=(const PadPair&) = delete;

  GstPad* sink() const { return sink_; }
  bool is_live() const;

 private:
  static PadPair& of(GstPad* pad) {
    return *static_cast<PadPair*>(gst_pad_get_element_private(pad));
  }
  GstPad* add_pad(GstElement* element, const std::string& name);
  GstFlowReturn pass(GstBuffer* buffer);
  GstFlowReturn pass(GstEvent* event);

  Watchers watchers_;
  GstPad* sink_;  // The element owns both.
  GstPad* source_;
};

}  // namespace testsignal
