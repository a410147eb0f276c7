#include "common/composite/tbc/capture.h"

#include <sys/uio.h>

#include <bit>
#include <cinttypes>
#include <filesystem>

#include "common/composite/meter/composite_rows.h"
#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kChromaZero = 32767;

// NAME_chroma.tbc beside NAME.tbc.
std::string chroma_path(const std::filesystem::path& luma) {
  return luma.parent_path() / (luma.stem().string() + "_chroma" + luma.extension().string());
}

void swap_if_big_endian(std::span<uint16_t> codes) {
  if constexpr (std::endian::native == std::endian::big) {
    for (uint16_t& code : codes) code = GUINT16_SWAP_LE_BE(code);
  }
}

}  // namespace

TbcCapture::File::File(const std::string& name) : path(name) {
  if (path.empty()) throw Error(Error::Cause::settings, "location names no .tbc file");
  std::error_code fault;
  bytes = std::filesystem::file_size(path, fault);  // Only of a file, so a pipe cannot block.
  if (!fault) handle.reset(std::fopen(path.c_str(), "rbe"));
  if (!handle) {
    const bool is_special = fault == std::errc::not_supported;
    throw Error(Error::Cause::open,
                text("%s: %s", path.c_str(),
                     is_special ? "it is not a file" : g_strerror(fault ? fault.value() : errno)));
  }
}

void TbcCapture::File::read(size_t field, const TbcMetadata& metadata, uint16_t* rows,
                            size_t stride) const {
  const size_t row_bytes = metadata.width * sizeof(uint16_t);
  std::vector<iovec> places(metadata.height);
  for (size_t y = 0; y < places.size(); ++y) places[y] = {rows + y * stride, row_bytes};
  // A row that a short read cuts is read again.
  for (size_t done = 0; done < places.size();) {
    const uint64_t offset = (uint64_t{field} * places.size() + done) * row_bytes;
    const ssize_t got = preadv(fileno(handle.get()), &places[done],
                               static_cast<int>(places.size() - done), static_cast<off_t>(offset));
    if (got < 0 && errno == EINTR) continue;
    if (got < static_cast<ssize_t>(row_bytes)) {
      throw Error(Error::Cause::open, text("%s: field %zu cannot be read: %s", path.c_str(), field,
                                           got < 0 ? g_strerror(errno) : "the file has shrunk"));
    }
    done += got / row_bytes;
  }
  swap_if_big_endian({rows, places.size() * stride});
}

TbcCapture::TbcCapture(const TbcSettings& settings)
    : luma_(settings.location),
      metadata_(read_tbc_metadata(settings.metadata_location.empty()
                                      ? find_tbc_metadata(settings.location)
                                      : settings.metadata_location,
                                  settings.partial)),
      fields_(metadata_.is_first_field.size()) {
  count_fields(luma_, settings.partial);
  std::error_code ignored;
  const std::string colour = chroma_path(settings.location);
  if (settings.chroma && std::filesystem::exists(colour, ignored)) {
    count_fields(chroma_.emplace(colour), settings.partial);
    chroma_codes_.resize(static_cast<size_t>(metadata_.width) * metadata_.height);
  }
}

void TbcCapture::count_fields(const File& file, bool partial) {
  const uint64_t field_bytes = sizeof(uint16_t) * metadata_.width * metadata_.height;
  const size_t listed = metadata_.is_first_field.size();
  if (file.bytes == listed * field_bytes) return;
  const uint64_t whole = file.bytes / field_bytes;
  disagreement_ = text("%s is %zu, but %s holds %" PRIu64 " fields of %dx%d", metadata_.count_name,
                       listed, file.path.c_str(), whole, metadata_.width, metadata_.height);
  if (const uint64_t rest = file.bytes % field_bytes; rest > 0) {
    disagreement_ += text(" and %" PRIu64 " bytes more", rest);
  }
  if (whole == 0) throw Error(Error::Cause::format, disagreement_);
  if (!partial) {
    throw Error(Error::Cause::format,
                disagreement_ + "; tbcsrc partial=true reads the fields that both have");
  }
  fields_ = std::min<uint64_t>(fields_, whole);
}

void TbcCapture::read(size_t field, uint16_t* rows, size_t stride) {
  const size_t width = metadata_.width;
  luma_.read(field, metadata_, rows, stride);
  if (chroma_) chroma_->read(field, metadata_, chroma_codes_.data(), width);
  for (int y = 0; y < metadata_.height; ++y, rows += stride) {
    if (chroma_) add_chroma(&chroma_codes_[y * width], kChromaZero, {rows, width});
    std::fill(rows + width, rows + stride, rows[width - 1]);
    swap_if_big_endian({rows, stride});
  }
}

}  // namespace testsignal
