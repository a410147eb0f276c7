// The block mark's error correction: a Reed-Solomon code of 32 bytes, 12 of them parity, over
// GF(256) with the polynomial 0x11d and the roots 2^0 to 2^11.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace testsignal {

constexpr int kCodewordBytes = 32;
constexpr int kParityBytes = 12;
constexpr int kMessageBytes = kCodewordBytes - kParityBytes;

// The first byte is the coefficient of the highest power.
using Codeword = std::array<uint8_t, kCodewordBytes>;

// Sets the last kParityBytes from the others.
void add_parity(Codeword& codeword);
// Mends up to six bytes and says how many, or gives nothing and leaves the bytes undefined.
std::optional<int> correct_errors(Codeword& codeword);

}  // namespace testsignal
