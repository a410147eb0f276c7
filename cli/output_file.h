// A file that appears whole or not at all, so that a failure loses nothing that was there.
#pragma once

#include <string>
#include <string_view>

namespace testsignal::cli {

// Refuses a path that names a file with something in it, unless `force` is set or the file's
// start holds `our_mark`.
void check_replaceable(const std::string& path, bool force, std::string_view our_mark = "");

// Its functions throw Error.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // Where to write: a new file beside the path, or the path itself if it is a device or a pipe.
  const std::string& draft() const { return draft_; }
  void commit();
  void commit(const std::string& contents);
  [[noreturn]] void fail(const std::string& reason) const;

 private:
  std::string path_;
  std::string target_;  // Where a link leads.
  std::string draft_;
};

}  // namespace testsignal::cli
