// Lets what draws on frames draw on a buffer that holds one field.
#pragma once

#include "common/video/woven_frame.h"
#include "gst/base/fields/field_sequence.h"

namespace testsignal {

// `draw(frame)` gets a whole frame, of which the field's rows are kept. `scratch` saves allocating.
template <class Draw>
void draw_on_field(const VideoCaps& caps, GstBuffer* field, const FieldSequence::Place& place,
                   WovenFrame& scratch, const Draw& draw) {
  const MappedFrame mapped(caps, field, GST_MAP_READWRITE);
  Format format = caps.format;
  format.scan = place.scan();
  scratch.fit(format, mapped.frame());
  scratch.weave_in(mapped.frame(), place.parity);
  draw(scratch.frame());
  scratch.copy_out(place.parity, mapped.frame());
}

}  // namespace testsignal
