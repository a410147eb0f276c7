// A report on disk, as JSON Lines or CSV. docs/reports.md describes the format.
#pragma once

#include <cstdio>
#include <string>
#include <vector>

#include "common/owned.h"
#include "common/report/record.h"

namespace testsignal {

constexpr uint32_t kReportVersion = 1;

class ReportFile {
 public:
  // The path's ending picks the format. `columns` are the names that records may have.
  // Replaces the file. Throws Error.
  ReportFile(std::string path, const std::vector<std::string>& columns);

  const std::string& path() const { return path_; }
  // Writes the record whole, or throws Error and leaves the file as it was.
  void write(const std::string& type, const Record& record);

 private:
  void append(const std::string& line);

  std::string path_;
  bool csv_;
  std::vector<std::string> columns_;
  Owned<FILE, fclose> file_;
  off_t size_ = 0;
};

}  // namespace testsignal
