// Highway's set-up. A kernel's file includes this before <hwy/foreach_target.h>.
//
// The kernels are built only for the instruction sets that they are tested on, whatever others a
// newer Highway knows. They work on whole 128-bit blocks, which rules out vectors of no fixed size.
// Under HWY_SCALAR a kernel calls its plain reference.
#pragma once

// NEON without AES, as on a Raspberry Pi 4. Highway 1.0.3 has no name for it, nor such a target.
#define TESTSIGNAL_PLAIN_NEON (HWY_NEON << 1)

#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_NEON | TESTSIGNAL_PLAIN_NEON | HWY_EMU128 | HWY_SCALAR))
