#include "common/timecode/blocks/block_reader.h"

#include <cmath>

namespace testsignal {
namespace {

// The search looks at about this many rows, and so finds cells down to that fraction of the height.
constexpr int kSearchedRows = 135;
// Every other one of them is binned to about kCoarseBins, and the rest to about kFineBins.
constexpr int kFineBins = 640;
constexpr int kCoarseBins = 320;
// A cell's height over its width, at most.
constexpr double kTallestCell = 4;
// A track's rows have this much of its best contrast. A row of data seldom has half.
constexpr double kTrackContrast = 0.7;

// A cell's level is the sum of samples at these fractions of its width and height.
constexpr std::array kAcross = {0.3, 0.5, 0.7};
constexpr std::array kDown = {0.35, 0.65};

int pixel_at(double position, int pixels) {
  return static_cast<int>(std::clamp(position, 0.0, pixels - 1.0));
}

// The rows that have most of the contrast of row `y`, counted from `y` in one direction.
template <class Contrast>
int rows_like(const Contrast& contrast, int y, int direction, int most) {
  const double peak = contrast(y);
  int rows = 0;
  while (rows < most && contrast(y + direction * (rows + 1)) / peak > kTrackContrast) ++rows;
  return rows;
}

}  // namespace

std::optional<DecodedBlocks> BlockReader::read_again(const Frame& frame) {
  return grid_ ? decode_blocks(read_cells(frame, *grid_)) : std::nullopt;
}

std::optional<DecodedBlocks> BlockReader::search(const Frame& frame) {
  std::optional<DecodedBlocks> decoded;
  search(frame,
         [&](const Codeword& bytes) { return (decoded = decode_blocks(bytes)).has_value(); });
  return decoded;
}

bool BlockReader::search(const Frame& frame, const std::function<bool(const Codeword&)>& accept) {
  const int width = frame.format.width;
  const int height = frame.format.height;
  const int step = std::max(1, std::min(height, width) / kSearchedRows);
  for (int y = step / 2; y < height; y += step) {
    const int bin = std::max(1, width / (y / step % 2 == 0 ? kFineBins : kCoarseBins));
    for (const BitClock columns : finder_.find(luma_.row(frame, y), luma_.scale(), bin)) {
      const std::optional<BitClock> rows = find_rows(frame, columns, y);
      if (!rows) continue;
      if (accept(read_cells(frame, {columns, *rows}))) {
        grid_ = {columns, *rows};
        return true;
      }
    }
  }
  return false;
}

// Above zero on the upper track, below on the lower, and zero outside the picture.
double BlockReader::track_contrast(const Frame& frame, BitClock columns, int y) {
  if (y < 0 || y >= frame.format.height) return 0;
  const CodeRow codes = luma_.row(frame, y);
  int contrast = 0;
  for (int column = 0; column < kBlockColumns; column += 2) {
    contrast += codes[pixel_at(columns.at(column + 1.5), codes.size)] -
                codes[pixel_at(columns.at(column + 0.5), codes.size)];
  }
  return contrast;
}

// From a row of the upper track, finds the middles of both tracks.
std::optional<BitClock> BlockReader::find_rows(const Frame& frame, BitClock columns, int y) {
  const auto contrast = [&](int row) { return track_contrast(frame, columns, row); };
  const double upper = contrast(y);
  if (upper <= 0) return std::nullopt;
  const int tallest = static_cast<int>(kTallestCell * columns.period) + 1;
  const int above = rows_like(contrast, y, -1, tallest);
  const int below = rows_like(contrast, y, 1, tallest - above);
  const int thickness = above + 1 + below;
  if (thickness > tallest) return std::nullopt;
  const double upper_middle = y + 0.5 + (below - above) / 2.0;

  // Blur can take up to half of the thickness.
  std::pair lower{-upper / 2, -1};
  const int last = std::min(y + 2 * kBlockRows * thickness, frame.format.height - 1);
  for (int row = y + 2 * thickness; row <= last; row += std::max(1, thickness / 3)) {
    const double found = contrast(row);
    if (found < lower.first) {
      lower = {found, row};
    } else if (lower.first < -kTrackContrast * upper && found > lower.first / 2) {
      break;
    }
  }
  if (lower.second < 0) return std::nullopt;
  const int lean = rows_like(contrast, lower.second, 1, thickness) -
                   rows_like(contrast, lower.second, -1, thickness);
  const double period = (lower.second + 0.5 + lean / 2.0 - upper_middle) / (kBlockRows - 1);
  return BitClock{upper_middle - period / 2, period};
}

Codeword BlockReader::read_cells(const Frame& frame, const Grid& grid) {
  std::array<std::array<int, kAcross.size()>, kBlockColumns> pixels{};
  for (int column = 0; column < kBlockColumns; ++column) {
    for (size_t i = 0; i < kAcross.size(); ++i) {
      pixels[column][i] = pixel_at(grid.columns.at(column + kAcross[i]), frame.format.width);
    }
  }
  std::array<std::array<int, kBlockColumns>, kBlockRows> levels{};
  for (int row = 0; row < kBlockRows; ++row) {
    for (const double down : kDown) {
      const CodeRow codes =
          luma_.row(frame, pixel_at(grid.rows.at(row + down), frame.format.height));
      for (int column = 0; column < kBlockColumns; ++column) {
        for (const int x : pixels[column]) levels[row][column] += codes[x];
      }
    }
  }

  // The tracks are half white.
  int tracks = 0;
  for (int column = 0; column < kBlockColumns; ++column) {
    tracks += levels.front()[column] + levels.back()[column];
  }
  const int threshold = tracks / (2 * kBlockColumns);
  Codeword codeword{};
  for (int row = 1; row < kBlockRows - 1; ++row) {
    for (int column = 1; column < kBlockColumns - 1; ++column) {
      const CellBit bit(column, row);
      codeword[bit.byte] |= levels[row][column] > threshold ? bit.mask : 0;
    }
  }
  return codeword;
}

}  // namespace testsignal
