// An RTP header's extensions (RFC 8285). GStreamer can add one, but not replace or remove it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace testsignal {

// Does not own the bytes.
class RtpHeader {
 public:
  // `bytes` are the header with its extensions. Nothing if those are cut short, or of another kind.
  static std::optional<RtpHeader> parse(std::span<const uint8_t> bytes);

  // Empty if there is none.
  std::span<const uint8_t> extension(int id) const;
  // The header with `data`, of at most 16 bytes, as extension `id`; without that one if it is
  // empty.
  std::vector<uint8_t> with_extension(int id, std::span<const uint8_t> data) const;

 private:
  struct Extension {
    int id;
    std::span<const uint8_t> data;
  };

  std::span<const uint8_t> fixed_;
  unsigned profile_ = 0;
  std::vector<Extension> extensions_;
};

}  // namespace testsignal
