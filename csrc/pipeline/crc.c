#include "myo/crc.h"

#include "../dsp/tables.h"

static uint32_t shift_out_byte(uint32_t crc) { return crc >> 8 ^ myo_crc_table[crc & 255]; }

uint32_t myo_crc(uint32_t crc, const int32_t *words, uint32_t count) {
    crc = ~crc;
    for (uint32_t i = 0; i < count; i++) {
        crc ^= (uint32_t)words[i];
        crc = shift_out_byte(shift_out_byte(shift_out_byte(shift_out_byte(crc))));
    }
    return ~crc;
}
