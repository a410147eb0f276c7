// A pad of ours that takes what a source pad gives, so that no sink element is needed.
#pragma once

#include <functional>

#include "cli/drive/piece.h"

namespace testsignal::cli {

class Outlet {
 public:
  // Both are called in the streaming thread. `take` returns false to stop the stream.
  struct Handlers {
    std::function<bool(Piece)> take;
    std::function<void()> end;
  };

  // Without `wanted`, any caps will do.
  Outlet(GstElement* element, const char* pad, Handlers handlers, SharedCaps wanted = nullptr);
  Outlet(const Outlet&) = delete;
  Outlet& operator=(const Outlet&) = delete;
  ~Outlet();

 private:
  static Outlet& of(GstPad* pad) { return *static_cast<Outlet*>(gst_pad_get_element_private(pad)); }
  void handle(GstEvent* event);

  Handlers handlers_;
  SharedCaps caps_;
  ObjectPtr<GstPad> pad_;
};

}  // namespace testsignal::cli
