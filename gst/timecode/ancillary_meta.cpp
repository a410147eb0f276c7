#include "gst/timecode/ancillary_meta.h"

#include <algorithm>
#include <array>

namespace testsignal {

#if GST_CHECK_VERSION(1, 24, 0)

namespace {

// In the order of AncField.
constexpr std::array kMetaFields = {GST_ANCILLARY_META_FIELD_PROGRESSIVE,
                                    GST_ANCILLARY_META_FIELD_INTERLACED_FIRST,
                                    GST_ANCILLARY_META_FIELD_INTERLACED_SECOND};

std::vector<GstAncillaryMeta*> metas_of(GstBuffer* buffer) {
  std::vector<GstAncillaryMeta*> metas;
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_ANCILLARY_META_API_TYPE)) {
    metas.push_back(reinterpret_cast<GstAncillaryMeta*>(meta));
  }
  return metas;
}

}  // namespace

std::vector<AncPacket> get_ancillary_metas(GstBuffer* buffer) {
  std::vector<AncPacket> packets;
  for (const GstAncillaryMeta* meta : metas_of(buffer)) {
    AncPacket packet{
        {meta->DID, meta->SDID_block_number, meta->data_count}, {}, meta->line, meta->offset};
    if (meta->field == kMetaFields[1]) packet.field = AncField::first;
    if (meta->field == kMetaFields[2]) packet.field = AncField::second;
    if (meta->data != nullptr) {
      packet.words.insert(packet.words.end(), meta->data, meta->data + (meta->data_count & 0xff));
    }
    packet.words.push_back(meta->checksum);
    packets.push_back(std::move(packet));
  }
  return packets;
}

void set_ancillary_metas(GstBuffer* buffer, std::span<const AncPacket> packets) {
  for (GstAncillaryMeta* meta : metas_of(buffer)) {
    const bool replaced = std::any_of(packets.begin(), packets.end(), [&](const AncPacket& packet) {
      return packet.did() == (meta->DID & 0xff) &&
             packet.sdid() == (meta->SDID_block_number & 0xff);
    });
    if (replaced && !GST_META_FLAG_IS_SET(meta, GST_META_FLAG_LOCKED)) {
      gst_buffer_remove_meta(buffer, &meta->meta);
    }
  }
  for (const AncPacket& packet : packets) {
    GstAncillaryMeta* meta = gst_buffer_add_ancillary_meta(buffer);
    meta->field = kMetaFields.at(static_cast<size_t>(packet.field));
    meta->line = packet.line;
    meta->offset = packet.offset;
    meta->DID = packet.words[0];
    meta->SDID_block_number = packet.words[1];
    meta->data_count = packet.words[2];
    meta->data = static_cast<guint16*>(g_memdup2(packet.data().data(), packet.data().size_bytes()));
    meta->checksum = packet.words.back();
  }
}

#else

std::vector<AncPacket> get_ancillary_metas(GstBuffer* /*buffer*/) { return {}; }
void set_ancillary_metas(GstBuffer* /*buffer*/, std::span<const AncPacket> /*packets*/) {}

#endif

std::vector<AncField> fields_of(const GstVideoInfo& info, GstBuffer* buffer) {
  if (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
    if (meta != nullptr && meta->tc.field_count != 0)
      return {meta->tc.field_count == 1 ? AncField::first : AncField::second};
    const bool bottom_first =
        GST_VIDEO_INFO_FIELD_ORDER(&info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
    const bool is_top = GST_VIDEO_BUFFER_IS_TOP_FIELD(buffer);
    return {is_top != bottom_first ? AncField::first : AncField::second};
  }
  const bool interlaced = info.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED
                              ? GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED)
                              : GST_VIDEO_INFO_IS_INTERLACED(&info);
  if (interlaced) return {AncField::first, AncField::second};
  return {AncField::none};
}

}  // namespace testsignal
