#ifndef MYO_TABLES_H
#define MYO_TABLES_H

#include <stdint.h>

/* Both sines run a quarter of a turn past the full one, so a cosine needs no second wrap. */
extern const int16_t myo_sine[1280];   /* 1,024 steps a turn, peak 32,767 */
extern const int16_t myo_twiddle[160]; /* 128 steps a turn, peak 512 */

extern const uint32_t myo_log2_table[65]; /* log2(1 + i/64), Q20 */
extern const uint32_t myo_exp2_table[65]; /* 2^(i/64), Q24 */
extern const uint16_t myo_bin_log2[65];   /* log2(i), Q13 */
extern const uint32_t myo_crc_table[256]; /* zlib's CRC-32 of one byte */

#endif
