#include "common/video/row_reader.h"

#include "common/video/packing.h"
#include "common/video/row_programs.h"

namespace testsignal {
namespace {

uint16_t* slot_memory(std::vector<std::vector<uint16_t>>& slots, size_t slot, size_t samples) {
  if (slots.size() <= slot) slots.resize(slot + 1);
  if (slots[slot].size() < samples + kPackingSlack) slots[slot].resize(samples + kPackingSlack);
  return slots[slot].data();
}

void pick_bytes(const uint8_t* line, int offset, int step, uint8_t* codes, int count) {
  if (step == 2) return testsignal_byte_of_two(codes, line, 8 * offset, count);
  if (step == 4) return testsignal_byte_of_four(codes, line, 8 * offset, count);
  for (int x = 0; x < count; ++x) codes[x] = line[offset + x * step];
}

// `offset` and `step` count words.
void pick_words(const uint16_t* line, int offset, int step, int shift, uint16_t* codes, int count) {
  if (step == 1) return testsignal_words_shifted_down(codes, line, shift, count);
  if (step == 2 && reinterpret_cast<uintptr_t>(line) % 4 == 0) {
    return testsignal_word_of_two(codes, line, 16 * offset, shift, count);
  }
  for (int x = 0; x < count; ++x) codes[x] = line[offset + x * step] >> shift;
}

template <class Sample>
void to_percent(const Sample* codes, const Scale& scale, std::span<float> percent) {
  const auto zero = static_cast<float>(scale.zero);
  const auto per_code = static_cast<float>(100 / scale.span);
  for (size_t x = 0; x < percent.size(); ++x) percent[x] = (codes[x] - zero) * per_code;
}

}  // namespace

ComponentReader::ComponentReader(const Format& format, int component)
    : component_(component),
      storage_(storage_of(format)),
      scale_(format.scale(component)),
      wide_(format) {
  prepare_row_programs();
}

CodeRow ComponentReader::row(const Frame& frame, int y, int slot) {
  const int first = frame.left >> frame.format.layout->w_sub[component_];
  return whole_line(frame, y, frame.left + frame.format.width, slot)
      .part(first, frame.format.samples(component_, frame.format.width));
}

CodeRow ComponentReader::whole_line(const Frame& frame, int y, int pixels, int slot) {
  const GstVideoFormatInfo& layout = *frame.format.layout;
  const int count = frame.format.samples(component_, pixels);
  const int step = layout.pixel_stride[component_];
  const int offset = sample_offset(frame.format, component_);
  const auto shift = static_cast<int>(layout.shift[0]);
  const uint8_t* line = storage_ == Storage::other ? nullptr : frame.line(component_, y);
  if (storage_ == Storage::bytes && step == 1) return {line, nullptr, count};
  if (storage_ == Storage::words && step == 2 && shift == 0) {
    return {nullptr, reinterpret_cast<const uint16_t*>(line), count};
  }

  uint16_t* words = slot_memory(slots_, slot, count);
  const WritableCodeRow codes = frame.format.depth(component_) > 8
                                    ? WritableCodeRow{nullptr, words, count}
                                    : WritableCodeRow{reinterpret_cast<uint8_t*>(words), {}, count};
  switch (storage_) {
    case Storage::bytes:
      pick_bytes(line, offset, step, codes.narrow, count);
      break;
    case Storage::words:
      pick_words(reinterpret_cast<const uint16_t*>(line), offset / 2, step / 2, shift, words,
                 count);
      break;
    case Storage::v210:
      component_ == 0 ? unpack_luma_v210(line, words, count)
                      : unpack_chroma_v210(line, component_, words, count);
      break;
    case Storage::uyvp:
      component_ == 0 ? unpack_luma_uyvp(line, words, count)
                      : unpack_chroma_uyvp(line, component_, words, count);
      break;
    case Storage::other:
      wide_.unpack(frame, y);
      for (int x = 0; x < count; ++x) {
        codes.set(x, wide_.code(x << layout.w_sub[component_], component_));
      }
      break;
  }
  return {codes.narrow, codes.wide, count};
}

LumaReader::LumaReader(const Format& format) : scale_(format.scale()) {
  for (int component = 0; component < (format.is_rgb() ? 3 : 1); ++component) {
    components_.emplace_back(format, component);
  }
  if (format.is_rgb()) {
    const int step = 1 << (16 - format.depth());
    scale_ = {scale_.zero * step, scale_.span * step, 0, UINT16_MAX};
  }
}

CodeRow LumaReader::row(const Frame& frame, int y, int slot) {
  if (components_.size() == 1) return components_[0].row(frame, y, slot);

  const CodeRow red = components_[0].row(frame, y);
  const CodeRow green = components_[1].row(frame, y);
  const CodeRow blue = components_[2].row(frame, y);
  const Matrix& matrix = frame.format.matrix;
  uint16_t* luma = slot_memory(slots_, slot, red.size);
  if (frame.format.depth() == 8) {
    testsignal_weigh_bytes(luma, red.narrow, green.narrow, blue.narrow,
                           static_cast<int>(std::lround(matrix.red * 65536)),
                           static_cast<int>(std::lround(matrix.blue * 65536)), red.size);
  } else {
    const double red_gain = matrix.red * scale_.span / components_[0].scale().span;
    const double green_gain = matrix.green() * scale_.span / components_[1].scale().span;
    const double blue_gain = matrix.blue * scale_.span / components_[2].scale().span;
    for (int x = 0; x < red.size; ++x) {
      luma[x] = scale_.rounded(red[x] * red_gain + green[x] * green_gain + blue[x] * blue_gain);
    }
  }
  return {nullptr, luma, red.size};
}

void LumaReader::read_percent(const Frame& frame, int y, std::span<float> percent) {
  const CodeRow codes = row(frame, y);
  if (codes.wide != nullptr) return to_percent(codes.wide, scale_, percent.first(codes.size));
  to_percent(codes.narrow, scale_, percent.first(codes.size));
}

}  // namespace testsignal
