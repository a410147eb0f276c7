// Records as element messages.
#pragma once

#include <gst/gst.h>

#include "common/report/record.h"

namespace testsignal {

// Arrays become GstValueArray of doubles.
void post_record(GstElement* element, const std::string& name, const Record& record);

// Sets `timestamp`, `stream-time` and `running-time`, leaving out what is not known.
void set_times(Record& record, const GstSegment& segment, GstClockTime timestamp);

}  // namespace testsignal
