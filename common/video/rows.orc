# Grey rows into pixel formats, and single components out of them.

.init testsignal_compile_rows

# Each code four times, then `opaque` set in the pixel.
.function testsignal_bytes_four_times
.dest 4 pixels uint8_t
.source 1 codes uint8_t
.param 4 opaque
.temp 4 grey
splatbl grey, codes
orl pixels, grey, opaque

.function testsignal_words_shifted_up
.dest 2 words uint16_t
.source 2 codes uint16_t
.param 2 bits
shlw words, codes, bits

.function testsignal_words_shifted_down
.dest 2 codes uint16_t
.source 2 words uint16_t
.param 2 bits
shruw codes, words, bits

.function testsignal_word_of_two
.dest 2 codes uint16_t
.source 4 pairs uint16_t
.param 4 bits
.param 2 shift
.temp 4 shifted
.temp 2 word
shrul shifted, pairs, bits
convlw word, shifted
shruw codes, word, shift

.function testsignal_byte_of_two
.dest 1 codes uint8_t
.source 2 pairs uint8_t
.param 2 bits
.temp 2 shifted
shruw shifted, pairs, bits
convwb codes, shifted

.function testsignal_byte_of_four
.dest 1 codes uint8_t
.source 4 pixels uint8_t
.param 4 bits
.temp 4 shifted
.temp 2 low
shrul shifted, pixels, bits
convlw low, shifted
convwb codes, low

# 256 times the weighted mean of three bytes. Green has the weight that red and blue leave of
# 65536, so that a grey is exact.
.function testsignal_weigh_bytes
.dest 2 luma uint16_t
.source 1 red uint8_t
.source 1 green uint8_t
.source 1 blue uint8_t
.param 2 red_weight
.param 2 blue_weight
.temp 2 base
.temp 2 difference
.temp 4 sum
.temp 4 product
convubw base, green
convubw difference, red
subw difference, difference, base
mulswl sum, difference, red_weight
convubw difference, blue
subw difference, difference, base
mulswl product, difference, blue_weight
addl sum, sum, product
addl sum, sum, 128
shrsl sum, sum, 8
convlw difference, sum
shlw base, base, 8
addw luma, base, difference
