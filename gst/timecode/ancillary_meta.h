// Ancillary packets as a buffer's GstAncillaryMeta, and the fields that a buffer holds.
#pragma once

#include <gst/video/video.h>

#include "common/timecode/ancillary/anc_packet.h"

namespace testsignal {

// It came with GStreamer 1.24. Before that, a buffer has none and is given none.
constexpr bool kHasAncillaryMeta = GST_CHECK_VERSION(1, 24, 0);

std::vector<AncPacket> get_ancillary_metas(GstBuffer* buffer);
// Replaces the metas of a writable buffer that have the same DID and SDID as any of `packets`.
void set_ancillary_metas(GstBuffer* buffer, std::span<const AncPacket> packets);

// In the order of time: both fields, one of them, or `none` for a progressive frame.
std::vector<AncField> fields_of(const GstVideoInfo& info, GstBuffer* buffer);

}  // namespace testsignal
