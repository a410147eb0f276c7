#include "common/timecode/rtp/rtp_header.h"

#include <algorithm>

namespace testsignal {
namespace {

constexpr size_t kFixedBytes = 12;
constexpr uint8_t kExtensionFlag = 0x10;  // These two are in the first byte.
constexpr uint8_t kSourceCount = 0x0f;
constexpr unsigned kOneByteProfile = 0xbede;
constexpr unsigned kTwoByteProfile = 0x1000;  // Its low four bits are the application's.
constexpr int kEndId = 15;                    // In the one-byte form.

unsigned word_at(std::span<const uint8_t> bytes, size_t at) {
  return bytes[at] << 8 | bytes[at + 1];
}

void put_word(std::span<uint8_t> bytes, size_t at, size_t word) {
  bytes[at] = word >> 8;
  bytes[at + 1] = word;
}

}  // namespace

std::optional<RtpHeader> RtpHeader::parse(std::span<const uint8_t> bytes) {
  if (bytes.empty() || bytes.size() < kFixedBytes + 4 * (bytes[0] & kSourceCount))
    return std::nullopt;
  RtpHeader header;
  header.fixed_ = bytes.first(kFixedBytes + 4 * (bytes[0] & kSourceCount));
  header.profile_ = kOneByteProfile;
  if ((bytes[0] & kExtensionFlag) == 0) return header;

  bytes = bytes.subspan(header.fixed_.size());
  if (bytes.size() < 4 || bytes.size() - 4 < 4U * word_at(bytes, 2)) return std::nullopt;
  header.profile_ = word_at(bytes, 0);
  const bool one_byte = header.profile_ == kOneByteProfile;
  if (!one_byte && (header.profile_ & ~0xfU) != kTwoByteProfile) return std::nullopt;
  for (bytes = bytes.subspan(4, 4U * word_at(bytes, 2)); !bytes.empty();) {
    const int id = one_byte ? bytes[0] >> 4 : bytes[0];
    if (one_byte && id == kEndId) break;
    if (id == 0) {  // Padding.
      bytes = bytes.subspan(1);
      continue;
    }
    const size_t start = one_byte ? 1 : 2;
    if (bytes.size() < start) return std::nullopt;
    const size_t size = one_byte ? (bytes[0] & 0xf) + 1 : bytes[1];
    if (bytes.size() < start + size) return std::nullopt;
    header.extensions_.push_back({id, bytes.subspan(start, size)});
    bytes = bytes.subspan(start + size);
  }
  return header;
}

std::span<const uint8_t> RtpHeader::extension(int id) const {
  const auto found = std::find_if(extensions_.begin(), extensions_.end(),
                                  [&](const Extension& extension) { return extension.id == id; });
  return found != extensions_.end() ? found->data : std::span<const uint8_t>();
}

std::vector<uint8_t> RtpHeader::with_extension(int id, std::span<const uint8_t> data) const {
  std::vector extensions = extensions_;
  std::erase_if(extensions, [&](const Extension& extension) { return extension.id == id; });
  if (!data.empty()) extensions.push_back({id, data});
  std::vector<uint8_t> bytes(fixed_.begin(), fixed_.end());
  bytes[0] &= ~kExtensionFlag;
  if (extensions.empty()) return bytes;

  const unsigned profile = profile_ == kOneByteProfile && id >= kEndId ? kTwoByteProfile : profile_;
  bytes[0] |= kExtensionFlag;
  bytes.resize(fixed_.size() + 4);
  for (const auto& [number, content] : extensions) {
    if (profile == kOneByteProfile) {
      bytes.push_back(number << 4 | (content.size() - 1));
    } else {
      bytes.push_back(number);
      bytes.push_back(content.size());
    }
    bytes.insert(bytes.end(), content.begin(), content.end());
  }
  bytes.resize((bytes.size() + 3) / 4 * 4);
  put_word(bytes, fixed_.size(), profile);
  put_word(bytes, fixed_.size() + 2, (bytes.size() - fixed_.size()) / 4 - 1);
  return bytes;
}

}  // namespace testsignal
