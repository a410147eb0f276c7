// A picture's rows as R'G'B' or as Y'CbCr: its own where it has them, and otherwise converted.
#pragma once

#include "common/scope/colour/colour_rows.h"

namespace testsignal {

class ComponentRows {
 public:
  explicit ComponentRows(const Format& format) : format_(format), bands_(format) {}

  // The frame must outlive the calls that follow.
  void take(const Frame& frame, Components components);

  Scale scale(int component) const;
  // The rows of the picture that have a line of their own in this component.
  std::vector<int> rows(int component) const;
  // It stays valid until the next read of the component into the same `slot`.
  CodeRow read(int component, int row, int slot = 0);

 private:
  Format format_;
  const Frame* frame_ = nullptr;
  bool converted_ = false;
  std::vector<ComponentReader> readers_;
  BandReader bands_;
  std::array<std::vector<uint16_t>, 3> planes_;
  ptrdiff_t stride_ = 0;
};

}  // namespace testsignal
