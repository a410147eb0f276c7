#include "cli/output_file.h"

#include <fcntl.h>
#include <glib.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "common/error.h"
#include "common/owned.h"

namespace testsignal::cli {

namespace fs = std::filesystem;

void check_replaceable(const std::string& path, bool force, std::string_view our_mark) {
  std::error_code ignored;
  if (force || !fs::is_regular_file(path, ignored) || fs::is_empty(path, ignored)) return;
  std::string start(256, '\0');
  std::ifstream(path).read(start.data(), std::ssize(start));
  if (!our_mark.empty() && start.find(our_mark) != std::string::npos) return;
  throw Error(Error::Cause::open, "'" + path + "' exists; give --force to replace it");
}

OutputFile::OutputFile(const std::string& path) : path_(path), target_(path), draft_(path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::is_directory(status)) fail(g_strerror(EISDIR));
  if (fs::exists(status) && !fs::is_regular_file(status)) return;
  if (fs::exists(status)) target_ = fs::canonical(path);
  draft_ = fs::path(target_).replace_filename(".gst-testsignal-XXXXXX");
  const int descriptor = g_mkstemp_full(draft_.data(), O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0) fail(g_strerror(errno));
  close(descriptor);
}

OutputFile::~OutputFile() {
  if (draft_ != target_) unlink(draft_.c_str());
}

void OutputFile::commit() {
  if (draft_ != target_ && std::rename(draft_.c_str(), target_.c_str()) != 0) {
    fail(g_strerror(errno));
  }
  draft_ = target_;
}

void OutputFile::commit(const std::string& contents) {
  Owned<FILE, fclose> file(std::fopen(draft_.c_str(), "we"));
  if (!file || std::fwrite(contents.data(), 1, contents.size(), file.get()) != contents.size() ||
      std::fclose(file.release()) != 0) {
    fail(g_strerror(errno));
  }
  commit();
}

void OutputFile::fail(const std::string& reason) const {
  throw Error(Error::Cause::write, "cannot write '" + path_ + "': " + reason);
}

}  // namespace testsignal::cli
