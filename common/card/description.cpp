#include "common/card/description.h"

#include <numeric>

#include "common/error.h"
#include "common/maths.h"
#include "common/text.h"
#include "common/timecode/blocks/codeword_fields.h"
#include "common/timecode/timecode.h"
#include "common/video/colour/primaries.h"
#include "common/video/storage.h"

namespace testsignal {
namespace {

constexpr BitField kVersion{0, 4};
constexpr BitField kWidth{4, 14};
constexpr BitField kHeight{18, 14};
constexpr BitField kPixelWidth{32, 8};
constexpr BitField kPixelHeight{40, 8};
constexpr BitField kRateFrames{48, 12};
constexpr BitField kRateSeconds{60, 7};
constexpr BitField kSlowed{67, 1};
constexpr BitField kScan{68, 2};
constexpr BitField kDepth{70, 4};
constexpr BitField kFullRange{74, 1};
constexpr BitField kSampling{75, 4};
constexpr BitField kMatrix{79, 3};
constexpr BitField kTransfer{82, 5};
constexpr BitField kPrimaries{87, 5};
constexpr BitField kChannels{92, 5};
constexpr BitField kFrames{97, 25};
constexpr BitField kClock{122, 22};
constexpr BitField kChecksum{144, 16};

using Model = Sampling::Model;
constexpr Sampling kSamplings[] = {{Model::rgb},
                                   {Model::grey},
                                   {Model::ycbcr},
                                   {Model::ycbcr, 2, 1, true},
                                   {Model::ycbcr, 2, 1, false},
                                   {Model::ycbcr, 2, 2, true, false},
                                   {Model::ycbcr, 2, 2, false, false},
                                   {Model::ycbcr, 2, 2, true, true},
                                   {Model::ycbcr, 2, 2, false, true},
                                   {Model::ycbcr, 4, 1, true},
                                   {Model::ycbcr, 4, 1, false},
                                   {Model::ycbcr, 4, 4, true, false},
                                   {Model::ycbcr, 4, 4, false, false},
                                   {Model::ycbcr, 4, 4, true, true},
                                   {Model::ycbcr, 4, 4, false, true}};
constexpr Matrix kMatrices[] = {kBt709, kBt601, kBt2020, kSmpte240, kFcc};
constexpr Scan kScans[] = {Scan::progressive, Scan::top_field_first, Scan::bottom_field_first};

template <class T, size_t N>
size_t index_in(const T (&table)[N], const T& value) {
  return std::find(table, table + N, value) - table;
}

constexpr int most_in(BitField field) { return (1 << field.length) - 1; }

Fraction reduced(int64_t numerator, int64_t denominator) {
  const int64_t common = std::gcd(numerator, denominator);
  return {static_cast<int>(numerator / common), static_cast<int>(denominator / common)};
}

Fraction nearest_pixel_aspect(double wanted) {
  Fraction best = {1, 1};
  for (int height = 1; height <= most_in(kPixelHeight); ++height) {
    const Fraction shape = {nearest(std::clamp<double>(wanted * height, 1, most_in(kPixelWidth))),
                            height};
    if (std::abs(shape.value() - wanted) < std::abs(best.value() - wanted)) best = shape;
  }
  return best;
}

bool is_slowed(Fraction rate) {
  return rate.denominator > most_in(kRateSeconds) || rate.numerator > most_in(kRateFrames);
}

// The rate that the mark's two numbers hold.
Fraction unslowed(Fraction rate) {
  return is_slowed(rate) ? reduced(rate.numerator * int64_t{1001}, rate.denominator * int64_t{1000})
                         : rate;
}

uint16_t checksum_of(const Codeword& bytes) { return checksum_before(bytes, kChecksum); }

}  // namespace

Sampling sampling_of(const Format& format) {
  if (!format.is_yuv()) return {format.is_rgb() ? Model::rgb : Model::grey};
  return {Model::ycbcr, 1 << format.layout->w_sub[1], 1 << format.layout->h_sub[1],
          chroma_offset(format) == 0, chroma_offset_down(format) == 0};
}

CardDescription description_of(const Format& format) {
  return {.width = format.width,
          .height = format.height,
          .pixel_aspect = format.pixel_aspect,
          .frame_rate = format.frame_rate,
          .scan = format.scan,
          .depth = format.depth(),
          .range = format.range,
          .sampling = sampling_of(format),
          .matrix = format.matrix,
          .transfer = format.transfer,
          .primaries = format.primaries};
}

CardDescription describe_card(const Format& format, int audio_channels, int64_t frames) {
  const auto refuse = [](const std::string& sentence) {
    throw Error(Error::Cause::format, sentence);
  };
  if (std::min(format.width, format.height) < kMinCardSize) {
    refuse(text("the card needs at least %d pixels each way, and the picture is %dx%d",
                kMinCardSize, format.width, format.height));
  }
  CardDescription card = description_of(format);
  if (card.aspect() < 0.25 || card.aspect() > 4) {
    refuse(
        text("the card can be up to 4 times as wide as high, or as high as wide, and the picture's "
             "shape is %.3g to 1",
             card.aspect()));
  }
  card.pixel_aspect = nearest_pixel_aspect(format.pixel_aspect.value());
  const Fraction rate = format.frame_rate;
  // A single picture without a rate.
  card.frame_rate =
      rate.numerator == 0 ? Fraction{1, 1} : reduced(rate.numerator, rate.denominator);
  if (card.frame_rate.value() < 1 || card.frame_rate.value() > kMaxTimecodeRate ||
      card.frame_rate.numerator > INT_MAX / 1001 || is_slowed(unslowed(card.frame_rate))) {
    refuse(
        text("the card cannot state a rate of %d/%d: it takes 1 to %d frames a second, as a "
             "fraction up to %d/%d or 1000/1001 of one",
             rate.numerator, rate.denominator, kMaxTimecodeRate, most_in(kRateFrames),
             most_in(kRateSeconds)));
  }
  if (frames > kMaxCardFrames) {
    throw Error(Error::Cause::settings,
                text("the card can state a length of up to %" G_GINT64_FORMAT
                     " frames; use duration=0 for a longer one",
                     kMaxCardFrames));
  }
  card.audio_channels = audio_channels;
  card.frames = frames;
  return *decode_description(encode_description(card))->card;
}

Codeword encode_description(const CardDescription& card) {
  Codeword bytes{};
  put(bytes, kVersion, kCardVersion);
  put(bytes, kWidth, card.width - 1);
  put(bytes, kHeight, card.height - 1);
  put(bytes, kPixelWidth, card.pixel_aspect.numerator);
  put(bytes, kPixelHeight, card.pixel_aspect.denominator);
  put(bytes, kRateFrames, unslowed(card.frame_rate).numerator);
  put(bytes, kRateSeconds, unslowed(card.frame_rate).denominator);
  put(bytes, kSlowed, is_slowed(card.frame_rate));
  put(bytes, kScan, index_in(kScans, card.scan));
  put(bytes, kDepth, card.depth - 1);
  put(bytes, kFullRange, card.range == Range::full);
  put(bytes, kSampling, index_in(kSamplings, card.sampling));
  put(bytes, kMatrix, index_in(kMatrices, card.matrix));
  put(bytes, kTransfer, gst_video_transfer_function_to_iso(card.transfer));
  put(bytes, kPrimaries, gst_video_color_primaries_to_iso(card.primaries));
  put(bytes, kChannels, card.audio_channels);
  put(bytes, kFrames, card.frames);
  put(bytes, kClock, card.clock);
  put(bytes, kChecksum, checksum_of(bytes));
  add_parity(bytes);
  return bytes;
}

std::optional<DecodedDescription> decode_description(Codeword bytes) {
  if (!correct_errors(bytes) || get<uint16_t>(bytes, kChecksum) != checksum_of(bytes)) {
    return std::nullopt;
  }
  DecodedDescription decoded = {get(bytes, kVersion), std::nullopt};
  const auto within = [&](BitField field, size_t least, size_t end) {
    return get<size_t>(bytes, field) >= least && get<size_t>(bytes, field) < end;
  };
  if (decoded.version != kCardVersion || !within(kScan, 0, std::size(kScans)) ||
      !within(kSampling, 0, std::size(kSamplings)) || !within(kMatrix, 0, std::size(kMatrices)) ||
      !within(kChannels, 0, kMaxCardChannels + 1) || !within(kDepth, 3, 16) ||
      !within(kWidth, kMinCardSize - 1, kMaxSize) || !within(kHeight, kMinCardSize - 1, kMaxSize)) {
    return decoded;
  }
  for (const BitField term : {kPixelWidth, kPixelHeight, kRateFrames, kRateSeconds}) {
    if (get(bytes, term) == 0) return decoded;
  }
  const bool slowed = get<bool>(bytes, kSlowed);
  const CardDescription card = {
      .width = get(bytes, kWidth) + 1,
      .height = get(bytes, kHeight) + 1,
      .pixel_aspect = {get(bytes, kPixelWidth), get(bytes, kPixelHeight)},
      .frame_rate = reduced(get(bytes, kRateFrames) * 1000,
                            get(bytes, kRateSeconds) * (slowed ? 1001 : 1000)),
      .scan = kScans[get(bytes, kScan)],
      .depth = get(bytes, kDepth) + 1,
      .range = get<bool>(bytes, kFullRange) ? Range::full : Range::limited,
      .sampling = kSamplings[get(bytes, kSampling)],
      .matrix = kMatrices[get(bytes, kMatrix)],
      .transfer = gst_video_transfer_function_from_iso(get(bytes, kTransfer)),
      .primaries = gst_video_color_primaries_from_iso(get(bytes, kPrimaries)),
      .audio_channels = get(bytes, kChannels),
      .frames = get<int64_t>(bytes, kFrames),
      .clock = get(bytes, kClock)};
  const double rate = card.frame_rate.value();
  // The shape's limits leave room for the rounding of the pixel aspect ratio.
  if (rate >= 1 && rate <= kMaxTimecodeRate && card.aspect() > 0.2 && card.aspect() < 5)
    decoded.card = card;
  return decoded;
}

bool same_card(CardDescription one, CardDescription other) {
  one.clock = other.clock = 0;
  return encode_description(one) == encode_description(other);
}

std::string raster_text(const CardDescription& card) {
  const Fraction rate = card.frame_rate;
  return text("%dx%d%c%s", card.width, card.height, card.interlaced() ? 'i' : 'p',
              rate.numerator > 0 ? text("%.5g", rate.value()).c_str() : "");
}

std::string shape_text(const CardDescription& card) {
  for (const Fraction shape :
       {Fraction{16, 9}, {4, 3}, {9, 16}, {3, 4}, {1, 1}, {5, 4}, {4, 5}, {3, 2}}) {
    if (std::abs(card.aspect() / shape.value() - 1) < 0.005) {
      return text("%d:%d", shape.numerator, shape.denominator);
    }
  }
  return text("%.2f:1", card.aspect());
}

std::string sampling_text(const Sampling& sampling) {
  if (sampling.model != Model::ycbcr) return sampling.model == Model::rgb ? "RGB" : "grey";
  return text("4:%d:%d", 4 / sampling.across, sampling.down > 1 ? 0 : 4 / sampling.across);
}

std::string colour_text(const CardDescription& card) {
  const std::string name = name_of(card.matrix);
  const DynamicRange range = card.dynamic_range();
  return range == DynamicRange::sdr ? name : name + " " + name_of(range);
}

std::string to_string(const CardDescription& card) {
  const char* order =
      card.scan == Scan::top_field_first ? " (top field first)" : " (bottom field first)";
  return text("%s%s, %s, %d-bit %s, %s, %s range", raster_text(card).c_str(),
              card.interlaced() ? order : "", shape_text(card).c_str(), card.depth,
              sampling_text(card.sampling).c_str(), colour_text(card).c_str(),
              card.range == Range::full ? "full" : "limited");
}

}  // namespace testsignal
