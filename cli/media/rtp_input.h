// The RTP streams of an SDP file as ST 2110 has them: raw video, PCM sound and ancillary data.
#pragma once

#include <memory>

#include "cli/media/input.h"

namespace testsignal::cli {

// Whether it is such a file. FFmpeg reads the others, and keeps their streams in step by RTCP.
bool describes_raw_video(const std::string& path);
// Throws Error.
std::unique_ptr<Input> open_rtp(const std::string& path, Input::Cancelled cancelled);

}  // namespace testsignal::cli
