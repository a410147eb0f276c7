// Raw audio of any format, to and from plain numbers.
#pragma once

#include <gst/audio/audio.h>

#include <span>
#include <string>
#include <vector>

#include "gst/base/handles.h"

namespace testsignal {

// Every sample format, within these limits.
std::string audio_caps(const char* layouts, int lowest_rate, int highest_rate, int most_channels);
// A source's fixate: 16 bits at 48 kHz. More than two channels get a mask, if they have none.
GstCaps* fixate_audio(GstCaps* caps, int usual_channels, guint64 (*mask_for)(int channels));

// Throws Error for caps that are not whole.
GstAudioInfo audio_info(const GstCaps* caps);
// Throws Error unless `channel` is in the audio, or is -1.
void check_channel(const GstAudioInfo& info, int channel);

// An interleaved buffer with `wave` times `gain` in `channel`, or in all of them if that is -1.
// Each sample is rounded once, at the format's depth.
BufferPtr pack_audio(const GstAudioInfo& info, std::span<const double> wave, double gain,
                     int channel);

// The buffer's `channel`, or all of them interleaved if that is -1, with full scale at 1.
void unpack_audio(const GstAudioInfo& info, GstBuffer* buffer, int channel,
                  std::vector<float>& samples);

}  // namespace testsignal
