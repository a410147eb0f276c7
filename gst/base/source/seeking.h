// Seeking, for every source that can make any part of its stream.
#pragma once

#include <gst/base/gstbasesrc.h>

namespace testsignal {

// Call it from a GstBaseSrc's class_init; it takes the class's `is_seekable`, `event` and
// `send_event`. A reverse seek without a stop then plays from the end that the source's duration
// query gives. If there is none it is refused before anything is flushed, so the stream plays on.
void make_seekable(GstElementClass* klass);

// Begins a do_seek. False if there is no stop to play backwards from.
bool begin_source_seek(GstBaseSrc* source, GstSegment& segment);

}  // namespace testsignal
