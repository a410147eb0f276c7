#include "common/card/face.h"

#include "common/draw/colour_canvas.h"
#include "common/owned.h"
#include "common/patterns/zone_plate/wave_rows.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kGridLevel = 36;
constexpr double kQuietWords = 62;
constexpr Rgb kAccent = {95, 68, 12};

struct Words {
  Mask mask;
  int left;
  int top;
  Rgb colour;
};

class Face {
 public:
  Face(const CardDescription& card, const std::string& label) : card_(card), layout_(card) {
    letter_format();
    const Rect area = layout_.label();
    constexpr size_t kShortLabel = 14;
    const size_t letters = std::clamp<size_t>(g_utf8_strlen(label.c_str(), -1), kShortLabel, 32);
    add_words(
        label,
        fitting_letters(card, letters, area.width, std::min(area.height * 3 / 4, layout_.y(2.2))),
        area, area.top, kAccent);
  }

  void paint(ColourCanvas& canvas) const {
    canvas.fill({0, 0, card_.width, card_.height}, graphic(canvas, kCardGround));
    paint_grid(canvas);
    paint_edge_markers(canvas);
    paint_patches(canvas);
    paint_gradients(canvas);
    canvas.fill(layout_.panel(), graphic(canvas, kCardPanel));
    paint_pip_marker(canvas);
    for (const Words& words : words_) {
      canvas.draw_mask(words.mask, words.left, words.top, graphic(canvas, words.colour));
    }
  }

 private:
  using Ink = ColourCanvas::Ink;

  static Ink grey(const ColourCanvas& canvas, double percent) {
    return canvas.ink(Rgb{percent, percent, percent});
  }
  Ink graphic(const ColourCanvas& canvas, double percent) const {
    return grey(canvas, layout_.dimmed(percent));
  }
  Ink graphic(const ColourCanvas& canvas, const Rgb& colour) const {
    return canvas.ink(
        Rgb{layout_.dimmed(colour.red), layout_.dimmed(colour.green), layout_.dimmed(colour.blue)});
  }
  int line_rows() const {
    return std::max(card_.interlaced() ? 2 : 1, std::min(card_.width, card_.height) / 400);
  }

  // Centred in `area`, and cut to it.
  void add_words(const std::string& words, LetterStyle style, const Rect& area, int top,
                 const Rgb& colour) {
    style.max_width = area.width;
    Mask mask = letter(words, style);
    const int left = area.left + (area.width - mask.width) / 2;
    words_.push_back({std::move(mask), left, top, colour});
  }

  void letter_format() {
    const Rect area = layout_.format_lines();
    const std::string raster = raster_text(card_);
    const std::string coding =
        text("%d-bit %s", card_.depth, sampling_text(card_.sampling).c_str());
    const Rgb quiet = {kQuietWords, kQuietWords, kQuietWords};
    if (area.height < layout_.y(5)) {
      const std::string line = raster + "  " + coding + "  " + colour_text(card_);
      return add_words(line, fitting_letters(card_, line.size(), area.width, area.height * 2 / 3),
                       area, area.top, quiet);
    }
    const char* order = card_.scan == Scan::top_field_first ? " TFF" : " BFF";
    const std::string sound =
        card_.audio_channels == 0 ? "no sound" : text("%d ch sound", card_.audio_channels);
    const LetterStyle large = fitting_letters(card_, raster.size(), area.width, layout_.y(2.6));
    const LetterStyle small = fitting_letters(card_, 17, area.width, layout_.y(1.5));
    add_words(raster, large, area, layout_.y(27.5) - large.height / 2, {100, 100, 100});
    double row = 31;
    for (const std::string& line :
         {shape_text(card_) + (card_.interlaced() ? order : "") + " " +
              coding.substr(0, coding.find(' ')),
          sampling_text(card_.sampling) + " " + colour_text(card_), sound}) {
      add_words(line, small, area, layout_.y(row), quiet);
      row += 2.4;
    }
  }

  // Square cells, ten to the shorter side.
  void paint_grid(ColourCanvas& canvas) const {
    const Ink ink = graphic(canvas, kGridLevel);
    const double rows = card_.height * std::min(1.0, card_.aspect()) / 10;
    const double columns = rows / card_.pixel_aspect.value();
    const int thick = line_rows();
    for (int i = -20; i <= 20; ++i) {
      canvas.fill({static_cast<int>(std::floor((card_.width - thick) / 2.0 + i * columns)), 0,
                   thick, card_.height},
                  ink);
      canvas.fill({0, static_cast<int>(std::floor((card_.height - thick) / 2.0 + i * rows)),
                   card_.width, thick},
                  ink);
    }
  }

  // A triangle whose base lies (back_x, back_y) from its tip. One of the two is 0.
  static void paint_arrow(ColourCanvas& canvas, double tip_x, double tip_y, double back_x,
                          double back_y, double half_width, const Ink& ink) {
    const double length = std::abs(back_x + back_y);
    const int reach = static_cast<int>(std::max(length, half_width)) + 2;
    const Rect held = canvas.clip(
        {static_cast<int>(tip_x) - reach, static_cast<int>(tip_y) - reach, 2 * reach, 2 * reach});
    for (int y = held.top; y < held.bottom(); ++y) {
      for (int x = held.left; x < held.right(); ++x) {
        const double along = ((x + 0.5 - tip_x) * back_x + (y + 0.5 - tip_y) * back_y) / length;
        const double aside =
            std::abs((x + 0.5 - tip_x) * back_y + (y + 0.5 - tip_y) * back_x) / length;
        const double coverage =
            std::clamp(0.5 + (along * half_width / length - aside) * 0.7, 0.0, 1.0);
        if (along > 0 && along < length && coverage > 0)
          canvas.blend(x, y, ink, static_cast<float>(coverage));
      }
    }
  }

  // Their tips touch the picture's edges.
  void paint_edge_markers(ColourCanvas& canvas) const {
    const Ink ink = graphic(canvas, 100);
    const double rows =
        std::min<double>(layout_.y(2.2), layout_.x(2.4) * card_.pixel_aspect.value());
    const double columns = rows / card_.pixel_aspect.value();
    for (const double along : {0.075, 0.5, 0.925}) {
      paint_arrow(canvas, along * card_.width, 0, 0, rows, 0.7 * columns, ink);
      paint_arrow(canvas, along * card_.width, card_.height, 0, -rows, 0.7 * columns, ink);
      paint_arrow(canvas, 0, along * card_.height, columns, 0, 0.7 * rows, ink);
      paint_arrow(canvas, card_.width, along * card_.height, -columns, 0, 0.7 * rows, ink);
    }
  }

  // It ends short of the dial, whose patch would take the colour from a shared chroma sample.
  void paint_pip_marker(ColourCanvas& canvas) const {
    const double rows = std::min(layout_.y(1.2), layout_.dial().height / 10);
    paint_arrow(canvas, card_.width / 2.0, layout_.dial().top - 1, 0, -rows,
                0.7 * rows / card_.pixel_aspect.value(), graphic(canvas, kAccent));
  }

  void paint_patches(ColourCanvas& canvas) const {
    for (int i = 0; i < 2 * kCardColours; ++i)
      canvas.fill(layout_.colour(i), canvas.ink(layout_.colour_of(i)));
    for (int i = 0; i < kCardGreys; ++i)
      canvas.fill(layout_.grey(i), grey(canvas, i * kCardGreyStep));
    for (int i = 0; i < std::ssize(kCardShadows); ++i) {
      canvas.fill(layout_.shadow(i), grey(canvas, kCardShadows[i]));
      canvas.fill(layout_.highlight(i), grey(canvas, kCardHighlights[i]));
    }
    for (int i = 0; i < 4; ++i) {
      const double sign = i % 2 == i / 2 ? 1 : -1;
      canvas.fill(layout_.chroma_quarter(i % 2, i / 2),
                  canvas.ink(YCbCr{kCardChromaEdge.luma, sign * kCardChromaEdge.cb,
                                   sign * kCardChromaEdge.cr}));
    }
    for (int i = 0; i < 2 * kCardLadderRungs; ++i) {
      canvas.fill(layout_.rung(i % 2, i / 2), graphic(canvas, i / 2 % 2 == 0 ? kCardMarkWhite : 0));
    }
  }

  void paint_gradients(ColourCanvas& canvas) const {
    const Rect ramp = canvas.clip(layout_.ramp());
    for (int y = ramp.top; y < ramp.bottom(); ++y) {
      for (int x = ramp.left; x < ramp.right(); ++x)
        canvas.blend(x, y, grey(canvas, layout_.ramp_level(x, y)));
    }
    const Wave wave = {.offset = kCardSweepMiddle, .amplitude = kCardSweepAmplitude};
    const Rect across = canvas.clip(layout_.across_strip());
    const Sweep rightward = layout_.across_sweep();
    for (int x = across.left; x < across.right() && across.height > 0; ++x) {
      canvas.fill({x, across.top, 1, across.height},
                  graphic(canvas, wave_level(wave, rightward.cycles(x + 0.5))));
    }
    const Rect down = canvas.clip(layout_.down_strip());
    const Sweep downward = layout_.down_sweep();
    for (int y = down.top; y < down.bottom(); ++y) {
      canvas.fill({down.left, y, down.width, 1},
                  graphic(canvas, wave_level(wave, downward.cycles(y + 0.5))));
    }
  }

  CardDescription card_;
  CardLayout layout_;
  std::vector<Words> words_;
};

}  // namespace

LetterStyle fitting_letters(const CardDescription& card, size_t letters, int width, int most_rows) {
  LetterStyle style = {.height = std::max(most_rows, kMinLetterHeight),
                       .pixel_aspect = card.pixel_aspect.value()};
  while (style.height > kMinLetterHeight &&
         letter_cell(style).pitch * static_cast<int>(letters) > width)
    --style.height;
  return style;
}

void paint_card_face(const CardDescription& card, const std::string& label, const Frame& frame,
                     const Team& team) {
  const Owned<gchar, g_free> valid(g_utf8_make_valid(label.c_str(), -1));
  const Face face(card, valid.get());
  paint_colour_frame(
      frame, [&](ColourCanvas& canvas) { face.paint(canvas); }, team);
}

}  // namespace testsignal
