// A file or a URI, read with FFmpeg's libraries.
#pragma once

#include <memory>

#include "cli/media/input.h"

namespace testsignal::cli {

// Whether it starts with a scheme such as "srt://", and is no file's name.
bool is_uri(const std::string& location);

// Reads the first video stream and, `with_sound`, the sound tracks. "-" is the standard input.
// Throws Error.
std::unique_ptr<Input> open_media(const std::string& location, bool with_sound,
                                  Input::Cancelled cancelled);

}  // namespace testsignal::cli
