#ifndef MYO_CRC_H
#define MYO_CRC_H

#include <stdint.h>

/* zlib's CRC-32 of the words as little-endian bytes. */
uint32_t myo_crc(const int32_t *words, uint32_t count);

#endif
