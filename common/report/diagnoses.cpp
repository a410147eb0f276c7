#include "common/report/diagnoses.h"

#include <algorithm>

namespace testsignal {
namespace {

constexpr FaultInfo kFaults[] = {
    {Fault::not_found, "not-found", "Picture",
     "The signal that was asked for is not in the picture",
     "another pattern or input, or damage that leaves too little of it"},
    {Fault::flipped, "flipped", "Picture", "The picture is mirrored, upside down or turned",
     "a bottom-up buffer read as top-down, or a rotation tag applied twice or not at all"},
    {Fault::inverted, "inverted", "Levels", "Black and white are swapped",
     "a negative filter, or DICOM's MONOCHROME1 read as MONOCHROME2"},
    {Fault::frozen, "frozen", "Time", "The picture stands still while the stream goes on",
     "a stalled input behind an element that repeats its last frame"},
    {Fault::no_audio, "no-audio", "Sound", "The source had sound, and none arrived",
     "a track that was not mapped, or a muted one"},
    {Fault::truncated, "truncated", "Time", "The start or the end is missing",
     "an encoder that was not drained, a cut file, or a seek or duration option"},
    {Fault::wrong_speed, "wrong-speed", "Time",
     "The pictures play faster or slower than they were made",
     "a frame rate that was relabelled and not converted"},
    {Fault::no_chroma, "no-chroma", "Colour", "The colour is gone",
     "a grey format inside the chain"},
    {Fault::channels_swapped, "channels-swapped", "Colour",
     "Red, green and blue have changed places", "RGB read as BGR, or planar GBR as RGB"},
    {Fault::chroma_swapped, "chroma-swapped", "Colour", "Cb and Cr have changed places",
     "I420 read as YV12, or NV12 as NV21"},
    {Fault::wrong_transfer, "wrong-transfer", "Colour",
     "The pixels have another transfer function or other primaries than their label",
     "HDR tags that were dropped or set without converting the picture"},
    {Fault::range_expanded, "range-expanded", "Levels", "Limited range was expanded once too often",
     "full-range pixels labelled as limited, or limited ones converted twice"},
    {Fault::range_compressed, "range-compressed", "Levels",
     "Full range was compressed once too often",
     "limited-range pixels labelled as full, or converted as if they were"},
    {Fault::wrong_gamma, "wrong-gamma", "Levels", "The grey scale follows a power law other than 1",
     "a gamma filter, or a conversion between transfer functions that is not labelled"},
    {Fault::crushed_blacks, "crushed-blacks", "Levels", "Detail near black is lost",
     "a black level that was lowered and clipped, or setup removed twice"},
    {Fault::clipped_whites, "clipped-whites", "Levels", "Detail near white is lost",
     "too much gain before a limiter"},
    {Fault::wrong_levels, "wrong-levels", "Levels", "Black or white is off its level",
     "a brightness or contrast control, or 7.5 IRE of setup"},
    {Fault::nonlinear, "nonlinear", "Levels", "Greys follow no power law, or colours no matrix",
     "a curve or look-up table in the chain, or differential gain and phase"},
    {Fault::wrong_matrix, "wrong-matrix", "Colour",
     "The pixels were made with another matrix than their label names",
     "scaling between SD and HD, or a pass through RGB, with the matrix left at a default"},
    {Fault::color_cast, "color-cast", "Colour", "Greys are not neutral",
     "an offset in Cb or Cr, unequal RGB gains, or chroma planes left unset"},
    {Fault::wrong_hue, "wrong-hue", "Colour", "Every colour is turned by the same angle",
     "a hue control, or a subcarrier phase error"},
    {Fault::wrong_saturation, "wrong-saturation", "Colour", "Colours are too strong or too weak",
     "a saturation control, or chroma scaled for the wrong range"},
    {Fault::field_order, "field-order", "Time",
     "The fields are shown in the wrong order, or on each other's lines",
     "a wrong field-order flag, a deinterlacer told the wrong parity, or a shift by one line"},
    {Fault::reordered, "reordered", "Time", "Frames arrive out of order",
     "decode timestamps used for presentation, or threads that finish out of turn"},
    {Fault::motion_halved, "motion-halved", "Time",
     "Only every other instant is shown, at a rate that could hold them all",
     "a deinterlacer that makes one frame from two fields, or a lower rate inside the chain"},
    {Fault::combed, "combed", "Time",
     "Two fields are woven into a frame that is labelled progressive",
     "a missing deinterlacer, or an encoder that was not told of the interlacing"},
    {Fault::blended, "blended", "Time", "Frames are mixtures of two instants",
     "a blending rate converter or deinterlacer, or interlaced video scaled as if progressive"},
    {Fault::dropped, "dropped", "Time", "Frames are missing",
     "a leaky queue, a late element under QoS, or lost packets"},
    {Fault::repeated, "repeated", "Time", "Frames are shown again",
     "a rate converter filling in for late or missing frames"},
    {Fault::sync_drift, "sync-drift", "Sound", "Sound and picture move apart over time",
     "a 1000/1001 rate or a sample rate that was relabelled, or two clocks"},
    {Fault::lip_sync, "lip-sync", "Sound", "The sound is early or late",
     "a codec's or filter's delay that is not made up for, or a lost start time"},
    {Fault::audio_channels, "audio-channels", "Sound", "Channels are swapped, missing or mixed",
     "a wrong channel map or layout"},
    {Fault::audio_polarity, "audio-polarity", "Sound", "A channel is inverted",
     "a negative gain, or a balanced line wired in reverse"},
    {Fault::audio_gap, "audio-gap", "Sound", "The sound drops out or skips",
     "an underrun, or lost packets"},
    {Fault::audio_level, "audio-level", "Sound", "The sound is too loud or too quiet",
     "a gain or loudness stage"},
    {Fault::cropped, "cropped", "Picture", "The picture's edges are cut off or out of place",
     "a crop, overscan, or scaling to fill another shape"},
    {Fault::wrong_aspect, "wrong-aspect", "Picture", "The picture is stretched",
     "scaling to another shape without setting the pixel aspect ratio"},
    {Fault::distorted, "distorted", "Picture", "Parts of the picture are out of place",
     "a lens, a warp, a zoom or a shift"},
    {Fault::unsteady, "unsteady", "Picture", "A still picture moves from frame to frame",
     "film transport, a stabilizer, or fields shown as frames without their offset"},
    {Fault::rescaled, "rescaled", "Picture",
     "The picture was scaled or filtered where it should be pixel for pixel",
     "a scaler, or a filter that removes the finest detail"},
    {Fault::soft, "soft", "Picture",
     "Detail is lost that both the source and the output could hold",
     "a smaller size inside the chain, a blur or denoiser, or too low a bit rate"},
    {Fault::aliased, "aliased", "Picture", "Fine detail has turned into false, coarser patterns",
     "scaling down without a filter, as nearest-neighbour scaling does"},
    {Fault::sharpened, "sharpened", "Picture", "Fine detail is stronger than in the source",
     "a sharpening filter, or a camera's or deck's detail control"},
    {Fault::ringing, "ringing", "Picture", "Edges overshoot their level",
     "a steep filter, or an echo in a cable"},
    {Fault::tilt, "tilt", "Levels", "A flat area's level drifts along the line",
     "poor low-frequency response in an analogue path, or shading"},
    {Fault::misregistered, "misregistered", "Colour", "Red or blue lies beside green",
     "a camera's registration, a lens's colour fringes, or shifted chroma"},
    {Fault::chroma_shifted, "chroma-shifted", "Colour", "The colour lies beside the luma",
     "chroma siting that differs from its label, or a delay in the chroma path"},
    {Fault::low_depth, "low-depth", "Levels",
     "Fewer bits arrive than both the source and the format have",
     "an 8-bit format inside the chain"},
    {Fault::inexact, "inexact", "Picture", "The codes are not the source's, where they have to be",
     "a lossy codec, a conversion or a filter in a chain that should be lossless"},
};

static_assert(
    [] {
      int rank = 0;
      for (const FaultInfo& row : kFaults) {
        if (row.fault != static_cast<Fault>(rank++)) return false;
      }
      return kFaults[rank - 1].fault == Fault::inexact;
    }(),
    "the table has a row for each Fault, in the same order");

}  // namespace

std::span<const FaultInfo> fault_table() { return kFaults; }

const FaultInfo& info_of(Fault fault) { return kFaults[static_cast<int>(fault)]; }

std::optional<Fault> fault_named(std::string_view name) {
  for (const FaultInfo& row : kFaults) {
    if (name == row.name) return row.fault;
  }
  return std::nullopt;
}

void Diagnoses::add(Fault fault, const std::string& sentence) {
  if (sentence.empty() || has(fault)) return;
  const auto lesser = std::find_if(entries_.begin(), entries_.end(),
                                   [&](const Entry& entry) { return entry.fault > fault; });
  entries_.insert(lesser, {fault, sentence});
}

void Diagnoses::add_all(const Diagnoses& others) {
  for (const auto& [fault, sentence] : others.entries_) add(fault, sentence);
}

void Diagnoses::remove(Fault fault) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.fault == fault; });
}

bool Diagnoses::has(Fault fault) const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [&](const Entry& entry) { return entry.fault == fault; });
}

std::string Diagnoses::sentences() const {
  std::string all;
  for (const Entry& entry : entries_) all += (all.empty() ? "" : "; ") + entry.sentence;
  return all;
}

std::vector<std::string> Diagnoses::names() const {
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const Entry& entry : entries_) names.emplace_back(info_of(entry.fault).name);
  return names;
}

void Diagnoses::write(Record& record) const {
  record.set("diagnosis", entries_.empty() ? "ok" : info_of(entries_.front().fault).name);
  record.set("diagnoses", names());
}

std::vector<std::string> merged_diagnoses(const std::vector<std::string>& some,
                                          const std::vector<std::string>& others) {
  std::vector<std::string> names;
  for (const FaultInfo& row : kFaults) {
    const auto is_in = [&](const std::vector<std::string>& list) {
      return std::find(list.begin(), list.end(), row.name) != list.end();
    };
    if (is_in(some) || is_in(others)) names.emplace_back(row.name);
  }
  return names;
}

}  // namespace testsignal
