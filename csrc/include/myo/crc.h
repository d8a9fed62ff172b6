#ifndef MYO_CRC_H
#define MYO_CRC_H

#include <stdint.h>

/* zlib's CRC-32 of the words as little-endian bytes, going on from `crc`, which starts as 0. */
uint32_t myo_crc(uint32_t crc, const int32_t *words, uint32_t count);

#endif
