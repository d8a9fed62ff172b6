/* Copies a tick of samples from a converter's ring of bytes into a log frame. */
#ifndef GATHER_H
#define GATHER_H

#include <stdint.h>

/* A plan is this, and then two words for each channel: its byte in a slot, and its first word in
 * the frame. myo/drivers/ring.py builds one. */
typedef struct {
    int32_t sample_bytes; /* 2: unsigned, low byte first. 3: signed, high byte first */
    int32_t slot_bytes;   /* one conversion of every channel */
    int32_t slots;        /* how many are summed into one sample */
    int32_t gain, bias;   /* the sum is multiplied by one, and the other is added */
    int32_t samples;      /* in a tick */
    int32_t stride;       /* words from one sample to the next in the frame */
} gather_plan_t;

/* `ring_bytes` is a power of two. Returns 0 if the plan reaches outside the frame. */
int32_t gather_samples(const uint8_t *ring, uint32_t ring_bytes, uint32_t start,
                       const int32_t *words, uint32_t plan_words, int32_t *frame,
                       uint32_t frame_words);

#endif
