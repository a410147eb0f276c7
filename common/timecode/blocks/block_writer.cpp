#include "common/timecode/blocks/block_writer.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kSmallestCell = 2;

int cell_width_for(const Format& format, double size_percent) {
  if (format.width < kBlockColumns * kSmallestCell || format.height < kBlockRows * kSmallestCell) {
    throw Error(Error::Cause::format,
                text("The block mark needs a picture of at least %dx%d, and this one is %dx%d",
                     kBlockColumns * kSmallestCell, kBlockRows * kSmallestCell, format.width,
                     format.height));
  }
  const auto wanted = static_cast<int>(format.width * size_percent / (100 * kBlockColumns));
  return std::max(wanted, kSmallestCell);
}

// A whole number of cells from the edge, so that the cells line up with a codec's blocks.
int offset_for(double position, int pixels, int cell, int cells) {
  const int spare_cells = pixels / cell - cells;
  return static_cast<int>(std::lround(position * spare_cells)) * cell;
}

}  // namespace

BlockWriter::BlockWriter(const Format& format, const BlockPlacement& placement)
    : cell_width_(cell_width_for(format, placement.size_percent)),
      cell_height_(std::min(cell_width_, format.height / kBlockRows)),
      left_(offset_for(placement.x, format.width, cell_width_, kBlockColumns)),
      top_(offset_for(placement.y, format.height, cell_height_, kBlockRows)),
      rows_(format, kBlockColumns * cell_width_, kBlockRows),
      writer_(format) {}

void BlockWriter::draw(const Frame& frame, const BlockMark& mark) {
  const Codeword codeword = encode_blocks(mark);
  const std::array codes = {rows_.scale().code(0), rows_.scale().code(100)};
  for (int row = 0; row < kBlockRows; ++row) {
    for (int column = 0; column < kBlockColumns; ++column) {
      const int code = codes[is_white_cell(codeword, column, row)];
      if (rows_.row(row)[column * cell_width_] != code) {
        rows_.fill(column * cell_width_, row, cell_width_, code);
      }
    }
  }
  writer_.write(frame, rows_, left_, top_, cell_height_);
}

}  // namespace testsignal
