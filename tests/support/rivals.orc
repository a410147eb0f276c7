# Kernels as ORC would have them. The harness times them beside the Highway ones.

.function rival_separable_row
.dest 2 codes uint16_t
.source 4 sines float
.source 4 cosines float
.floatparam 4 sine_gain
.floatparam 4 cosine_gain
.floatparam 4 centre
.temp 4 sum
.temp 4 product
mulf sum, sines, sine_gain
mulf product, cosines, cosine_gain
addf sum, sum, product
addf sum, sum, centre
convfl sum, sum
convlw codes, sum

# In 16-bit integers, which is faster but does not always give the nearest code.
.function rival_separable_row_fixed
.dest 2 codes uint16_t
.source 2 sines int16_t
.source 2 cosines int16_t
.param 2 sine_gain
.param 2 cosine_gain
.param 2 centre
.temp 2 sum
.temp 2 product
mulhsw sum, sines, sine_gain
mulhsw product, cosines, cosine_gain
addw sum, sum, product
addw sum, sum, centre
shruw codes, sum, 5

# Grey UYVY.
.function rival_pack_pairs
.dest 2 pairs uint8_t
.source 1 codes uint8_t
mergebw pairs, 128, codes
