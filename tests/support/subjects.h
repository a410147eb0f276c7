// Every element of the plugin with a pipeline around it, for the tests that try them all.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "gst/base/handles.h"
#include "tests/support/pipeline.h"

namespace testsignal::test {

struct Subject {
  enum class Kind {
    video_source,
    video_filter,
    audio_source,
    audio_filter,
    rtp_extension,
    packet_filter,
    file_source
  };
  std::string name;
  Kind kind;

  // Has a capsfilter named "caps" for the element's input, or a source's output.
  std::string launch() const;
  bool is_audio() const { return kind == Kind::audio_source || kind == Kind::audio_filter; }
  // Two different caps that the element can work with.
  std::string caps(int which) const;
  // The element in a pipeline made from launch(). An RTP extension is added to the payloader here.
  ObjectPtr<GstElement> attach(const Pipeline& pipeline) const;
};

// From the registry, so that a new element is tried without being listed. One with pads for both
// picture and sound comes twice, as a filter of each.
std::vector<Subject> subjects();

// Sets one of the plugin's own properties to a value from anywhere in its declared range, and
// returns "name=value".
std::string set_random_property(GstElement* element, std::mt19937& random);

}  // namespace testsignal::test
