/* Files in the working directory: through semihosting in QEMU, and through libc on the host. */
#ifndef HARNESS_IO_H
#define HARNESS_IO_H

#include <stdint.h>

/* Returns a handle, or -1. */
int32_t io_open(const char *name, int32_t for_writing);
/* Returns the bytes read, which are fewer than asked only at the end of the file. */
uint32_t io_read(int32_t file, void *data, uint32_t bytes);
void io_write(int32_t file, const void *data, uint32_t bytes);
void io_close(int32_t file);
void io_print(const char *text);

#endif
