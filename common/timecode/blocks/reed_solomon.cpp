#include "common/timecode/blocks/reed_solomon.h"

#include <algorithm>

namespace testsignal {
namespace {

constexpr int kOrder = 255;

struct Tables {
  std::array<uint8_t, 2 * kOrder> power{};
  std::array<uint8_t, kOrder + 1> logarithm{};
};

constexpr Tables kTables = [] {
  Tables tables;
  unsigned value = 1;
  for (int exponent = 0; exponent < kOrder; ++exponent) {
    tables.power[exponent] = tables.power[exponent + kOrder] = value;
    tables.logarithm[value] = exponent;
    value = value << 1 ^ (value >= 0x80 ? 0x11d : 0);
  }
  return tables;
}();

constexpr uint8_t times(uint8_t a, uint8_t b) {
  return a == 0 || b == 0 ? 0 : kTables.power[kTables.logarithm[a] + kTables.logarithm[b]];
}

constexpr uint8_t inverse(uint8_t a) { return kTables.power[kOrder - kTables.logarithm[a]]; }

// Element N is the coefficient of x^N.
using Polynomial = std::array<uint8_t, kParityBytes + 1>;

constexpr Polynomial kGenerator = [] {
  Polynomial product{1};
  for (int root = 0; root < kParityBytes; ++root) {
    for (int n = kParityBytes; n >= 0; --n) {
      product[n] = times(product[n], kTables.power[root]) ^ (n > 0 ? product[n - 1] : 0);
    }
  }
  return product;
}();

uint8_t evaluate(const Polynomial& polynomial, uint8_t x) {
  uint8_t value = 0;
  for (int n = kParityBytes; n >= 0; --n) value = times(value, x) ^ polynomial[n];
  return value;
}

// The coefficient of x^n in the product.
uint8_t product_term(const Polynomial& a, const Polynomial& b, int n) {
  uint8_t term = 0;
  for (int i = 0; i <= n; ++i) term ^= times(a[i], b[n - i]);
  return term;
}

Polynomial syndromes_of(const Codeword& codeword) {
  Polynomial syndromes{};
  for (const uint8_t byte : codeword) {
    for (int root = 0; root < kParityBytes; ++root) {
      syndromes[root] = times(syndromes[root], kTables.power[root]) ^ byte;
    }
  }
  return syndromes;
}

struct Locator {
  Polynomial polynomial{1};
  int errors = 0;
};

// Berlekamp and Massey's method.
Locator find_locator(const Polynomial& syndromes) {
  Locator locator;
  Polynomial correction{1};
  for (int n = 0; n < kParityBytes; ++n) {
    std::shift_right(correction.begin(), correction.end(), 1);
    correction[0] = 0;
    const uint8_t discrepancy = product_term(locator.polynomial, syndromes, n);
    if (discrepancy == 0) continue;
    const Polynomial before = locator.polynomial;
    for (int i = 0; i <= kParityBytes; ++i) {
      locator.polynomial[i] ^= times(discrepancy, correction[i]);
    }
    if (2 * locator.errors > n) continue;
    locator.errors = n + 1 - locator.errors;
    for (int i = 0; i <= kParityBytes; ++i) correction[i] = times(before[i], inverse(discrepancy));
  }
  return locator;
}

}  // namespace

void add_parity(Codeword& codeword) {
  Codeword remainder{};
  std::copy_n(codeword.begin(), kMessageBytes, remainder.begin());
  for (int byte = 0; byte < kMessageBytes; ++byte) {
    for (int i = 1; i <= kParityBytes; ++i) {
      remainder[byte + i] ^= times(remainder[byte], kGenerator[kParityBytes - i]);
    }
  }
  std::copy_n(remainder.begin() + kMessageBytes, kParityBytes, codeword.begin() + kMessageBytes);
}

std::optional<int> correct_errors(Codeword& codeword) {
  const Polynomial syndromes = syndromes_of(codeword);
  if (syndromes == Polynomial{}) return 0;
  const Locator locator = find_locator(syndromes);
  if (locator.errors > kParityBytes / 2) return std::nullopt;

  // Forney's formula. With the first root at 2^0 it is the evaluator over the locator's odd terms.
  Polynomial evaluator{};
  Polynomial odd_terms{};
  for (int n = 0; n < kParityBytes; ++n) {
    evaluator[n] = product_term(locator.polynomial, syndromes, n);
    odd_terms[n] = n % 2 == 1 ? locator.polynomial[n] : 0;
  }
  int mended = 0;
  for (int byte = 0; byte < kCodewordBytes; ++byte) {
    const uint8_t root = inverse(kTables.power[kCodewordBytes - 1 - byte]);
    if (evaluate(locator.polynomial, root) != 0) continue;
    codeword[byte] ^= times(evaluate(evaluator, root), inverse(evaluate(odd_terms, root)));
    ++mended;
  }
  return mended == locator.errors ? std::optional(mended) : std::nullopt;
}

}  // namespace testsignal
