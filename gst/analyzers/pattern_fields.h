// Every field of patternanalyzer's messages, and which frame's value stands for an interval.
#pragma once

#include "common/report/record.h"

namespace testsignal {

constexpr Field kPatternFields[] = {
    {"found", Hold::lowest},

    // zoneplate
    {"h-bandwidth", Hold::lowest},
    {"v-bandwidth", Hold::lowest},
    {"h-reach", Hold::lowest},
    {"v-reach", Hold::lowest},
    {"aliasing", Hold::highest},
    {"h-aliasing", Hold::highest},
    {"v-aliasing", Hold::highest},
    {"peaking", Hold::highest},
    {"amplitude", Hold::lowest},
    {"center-x", Hold::latest},
    {"center-y", Hold::latest},
    {"h-mean-gain", Hold::lowest},
    {"v-mean-gain", Hold::lowest},
    {"d-mean-gain", Hold::lowest},
    {"h-frequencies", Hold::with, "h-mean-gain"},
    {"h-response", Hold::with, "h-mean-gain"},
    {"v-frequencies", Hold::with, "v-mean-gain"},
    {"v-response", Hold::with, "v-mean-gain"},
    {"d-frequencies", Hold::with, "d-mean-gain"},
    {"d-response", Hold::with, "d-mean-gain"},

    // rp10, rp133 and bars
    {"black-level", Hold::farthest},
    {"white-level", Hold::farthest, nullptr, 100},

    // rp10
    {"nonlinearity", Hold::highest},
    {"staircase", Hold::with, "nonlinearity"},
    {"multiburst-error", Hold::farthest},
    {"multiburst", Hold::with, "multiburst-error"},
    {"multiburst-frequencies", Hold::with, "multiburst-error"},
    {"pulse-to-bar", Hold::farthest, nullptr, 100},
    {"tilt", Hold::farthest},
    {"overshoot", Hold::highest},

    // rp133
    {"faults", Hold::highest},
    {"diagnosis", Hold::with, "faults"},
    {"gamma", Hold::farthest, nullptr, 1},
    {"grey-curve", Hold::with, "gamma"},
    {"shadow-visible", Hold::lowest},
    {"highlight-visible", Hold::lowest},
    {"modulation", Hold::lowest},
    {"center-h-modulation", Hold::with, "modulation"},
    {"center-v-modulation", Hold::with, "modulation"},
    {"top-left-h-modulation", Hold::with, "modulation"},
    {"top-left-v-modulation", Hold::with, "modulation"},
    {"top-right-h-modulation", Hold::with, "modulation"},
    {"top-right-v-modulation", Hold::with, "modulation"},
    {"bottom-left-h-modulation", Hold::with, "modulation"},
    {"bottom-left-v-modulation", Hold::with, "modulation"},
    {"bottom-right-h-modulation", Hold::with, "modulation"},
    {"bottom-right-v-modulation", Hold::with, "modulation"},

    // rp38-1
    {"distortion", Hold::highest},
    {"position", Hold::with, "distortion"},
    {"rings", Hold::lowest},
    {"rings-past-1", Hold::highest},
    {"rings-past-2", Hold::highest},
    {"ring-numbers", Hold::with, "distortion"},
    {"ring-x", Hold::with, "distortion"},
    {"ring-y", Hold::with, "distortion"},

    // rp32
    {"jump", Hold::highest},
    {"weave", Hold::highest},
    {"offset-x", Hold::farthest},
    {"offset-y", Hold::farthest},

    // te179
    {"red-h", Hold::farthest},
    {"red-h-position", Hold::with, "red-h"},
    {"red-h-marks", Hold::with, "red-h"},
    {"red-v", Hold::farthest},
    {"red-v-position", Hold::with, "red-v"},
    {"red-v-marks", Hold::with, "red-v"},
    {"blue-h", Hold::farthest},
    {"blue-h-position", Hold::with, "blue-h"},
    {"blue-h-marks", Hold::with, "blue-h"},
    {"blue-v", Hold::farthest},
    {"blue-v-position", Hold::with, "blue-v"},
    {"blue-v-marks", Hold::with, "blue-v"},

    // Every pattern. A report's columns keep their order, so new fields go below.
    {"diagnoses", Hold::diagnoses, "faults"},
    {"cast", Hold::highest},
    {"covered", Hold::highest},

    // zoneplate
    {"h-nyquist", Hold::lowest},
    {"v-nyquist", Hold::lowest},

    // bars
    {"bars", Hold::latest},
    {"bar-level", Hold::with, "bars"},
    {"converted-from", Hold::with, "bars"},
    {"gain", Hold::farthest, nullptr, 100},
    {"saturation", Hold::farthest, nullptr, 100},
    {"hue", Hold::farthest},
    {"chroma-delay", Hold::farthest},
    {"color-error", Hold::highest},
    {"matrix", Hold::with, "color-error"},
};

}  // namespace testsignal
