#include "gather.h"

static uint32_t sample_at(const uint8_t *ring, uint32_t mask, uint32_t at, int32_t bytes) {
    uint32_t first = ring[at & mask], second = ring[(at + 1) & mask];
    if (bytes == 2) {
        return second << 8 | first;
    }
    return ((first << 16 | second << 8 | ring[(at + 2) & mask]) ^ 0x800000) - 0x800000;
}

int32_t gather_samples(const uint8_t *ring, uint32_t ring_bytes, uint32_t start,
                       const int32_t *words, uint32_t plan_words, int32_t *frame,
                       uint32_t frame_words) {
    const gather_plan_t *plan = (const gather_plan_t *)words;
    for (uint32_t i = sizeof *plan / 4; i + 1 < plan_words; i += 2) {
        uint32_t at = start + (uint32_t)words[i], to = (uint32_t)words[i + 1];
        for (int32_t n = 0; n < plan->samples; n++, to += (uint32_t)plan->stride) {
            uint32_t sum = 0;
            for (int32_t slot = 0; slot < plan->slots; slot++, at += (uint32_t)plan->slot_bytes) {
                sum += sample_at(ring, ring_bytes - 1, at, plan->sample_bytes);
            }
            if (to >= frame_words) {
                return 0;
            }
            frame[to] = (int32_t)(sum * (uint32_t)plan->gain + (uint32_t)plan->bias);
        }
    }
    return 1;
}
