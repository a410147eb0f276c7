#include "common/composite/tbc/capture.h"

#include <unistd.h>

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

void TbcCapture::File::read(size_t field, std::span<uint16_t> codes) const {
  const std::span<std::byte> all = std::as_writable_bytes(codes);
  for (size_t done = 0; done < all.size();) {
    const ssize_t got = pread(fileno(handle.get()), &all[done], all.size() - done,
                              static_cast<off_t>(uint64_t{field} * all.size() + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) {
      throw Error(Error::Cause::open, text("%s: field %zu cannot be read: %s", path.c_str(), field,
                                           got < 0 ? g_strerror(errno) : "the file has shrunk"));
    }
    done += got;
  }
  swap_if_big_endian(codes);
}

TbcCapture::TbcCapture(const TbcSettings& settings)
    : luma_(settings.location),
      metadata_(read_tbc_metadata(settings.metadata_location.empty()
                                      ? find_tbc_metadata(settings.location)
                                      : settings.metadata_location,
                                  settings.partial)),
      fields_(metadata_.is_first_field.size()),
      luma_codes_(static_cast<size_t>(metadata_.width) * metadata_.height) {
  count_fields(luma_, settings.partial);
  std::error_code ignored;
  const std::string colour = chroma_path(settings.location);
  if (settings.chroma && std::filesystem::exists(colour, ignored)) {
    count_fields(chroma_.emplace(colour), settings.partial);
    chroma_codes_.resize(luma_codes_.size());
  }
}

void TbcCapture::count_fields(const File& file, bool partial) {
  const uint64_t field_bytes = luma_codes_.size() * sizeof(uint16_t);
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
  luma_.read(field, luma_codes_);
  if (chroma_) chroma_->read(field, chroma_codes_);
  const size_t width = metadata_.width;
  for (size_t first = 0; first < luma_codes_.size(); first += width, rows += stride) {
    if (chroma_) {
      add_chroma(&luma_codes_[first], &chroma_codes_[first], kChromaZero, {rows, width});
    } else {
      std::copy_n(&luma_codes_[first], width, rows);
    }
    std::fill(rows + width, rows + stride, rows[width - 1]);
    swap_if_big_endian({rows, stride});
  }
}

}  // namespace testsignal
