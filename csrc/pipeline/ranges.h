/* Written by `make generate` (tools/generate.py). Do not edit. */
#include <stdint.h>

typedef struct {
    uint16_t least_rows, most_rows, fields, first_range;
} shape_t;

static const shape_t shapes[] = {
    {1, 1, 7, 0}, /* timing */
    {1, 16, 8, 14}, /* emg */
    {1, 12, 5, 30}, /* band */
    {1, 4, 5, 40}, /* envelope */
    {1, 1, 3, 50}, /* activity */
    {0, 1, 1, 56}, /* rms */
    {0, 1, 5, 58}, /* mains */
    {0, 1, 2, 68}, /* reference */
    {0, 1, 7, 72}, /* spectrum */
    {0, 1, 10, 86}, /* fatigue */
    {0, 1, 3, 106}, /* quality */
    {0, 4, 5, 112}, /* motion */
};

/* The lowest and the highest value of each field, in order. */
static const int32_t ranges[] = {
    500, 4000, 5, 20, 3, 80, 0, 536870912, 1, 32, 8, 24, 0, 1, 0, 13, -8388608, 8388608, -8388608,
    8388608, 1, 1048576, 1, 1048576, 0, 100663296, -1, 31, 0, 13, INT32_MIN, 2147483647, INT32_MIN,
    2147483647, INT32_MIN, 2147483647, INT32_MIN, 2147483647, INT32_MIN, 2147483647, INT32_MIN,
    2147483647, INT32_MIN, 2147483647, INT32_MIN, 2147483647, INT32_MIN, 2147483647, INT32_MIN,
    2147483647, 0, 131072, 1, 131072, 1, 131072, 1, 200, 16777216, 1073741824, 0, 16777216, 1, 255,
    1, 4194304, 4096, 4194304, 1, 8, 0, 16776192, 5, 7, 1, 8, 1, 63, 2, 64, 1, 32000000, 1, 131072,
    0, 1, 1, 8192, 0, 1048576, 256, 8192, 1, 131072, 1, 131072, 1, 131072, 1, 100000, 1, 100000, 1,
    100000, 0, 100000, 1, 131072, 1, 1024, 1, 131072, INT32_MIN, 2147483647, INT32_MIN, 2147483647,
    INT32_MIN, 2147483647, INT32_MIN, 2147483647, INT32_MIN, 2147483647
};
