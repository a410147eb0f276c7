// A source element, read one piece at a time.
#pragma once

#include "cli/drive/elements.h"
#include "cli/drive/outlet.h"
#include "cli/drive/piece_queue.h"

namespace testsignal::cli {

class Source {
 public:
  Source(const std::string& element, const Settings& settings, const SharedCaps& wanted = nullptr);
  ~Source();

  // Nothing at the end. Throws the element's error.
  std::optional<Piece> next();
  std::optional<double> seconds() const;

 private:
  void throw_any_error();

  ObjectPtr<GstBus> bus_;
  ObjectPtr<GstElement> element_;
  PieceQueue queue_;
  Outlet outlet_;
};

}  // namespace testsignal::cli
