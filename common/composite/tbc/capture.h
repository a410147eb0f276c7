// A capture from ld-decode, vhs-decode or cvbs-decode: its fields, its colour and its metadata.
#pragma once

#include <cstdio>
#include <optional>
#include <span>

#include "common/composite/tbc/metadata.h"
#include "common/owned.h"

namespace testsignal {

struct TbcSettings {
  std::string location;
  std::string metadata_location;  // Empty for the file beside the capture.
  bool chroma = true;             // Add NAME_chroma.tbc, if there is one.
  bool partial = false;           // Read the fields that all the files have.
};

class TbcCapture {
 public:
  // Throws Error for files that cannot be read, or that contradict each other.
  explicit TbcCapture(const TbcSettings& settings);

  const TbcMetadata& metadata() const { return metadata_; }
  size_t fields() const { return fields_; }
  // What `partial` let pass. Empty if the files agree.
  const std::string& disagreement() const { return disagreement_; }

  // Writes a field as little-endian rows, `stride` samples apart. The padding repeats a row's last.
  void read(size_t field, uint16_t* rows, size_t stride);

 private:
  struct File {
    explicit File(const std::string& name);
    void read(size_t field, const TbcMetadata& metadata, uint16_t* rows, size_t stride) const;
    std::string path;
    Owned<FILE, fclose> handle;
    uint64_t bytes = 0;
  };
  void count_fields(const File& file, bool partial);

  File luma_;
  std::optional<File> chroma_;
  TbcMetadata metadata_;
  size_t fields_ = 0;
  std::string disagreement_;
  std::vector<uint16_t> chroma_codes_;
};

}  // namespace testsignal
