#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "io.h"

int32_t io_open(const char *name, int32_t for_writing) {
    return open(name, for_writing ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY, 0600);
}

uint32_t io_read(int32_t file, void *data, uint32_t bytes) {
    ssize_t count = read(file, data, bytes);
    return count < 0 ? 0 : (uint32_t)count;
}

void io_write(int32_t file, const void *data, uint32_t bytes) {
    if (write(file, data, bytes) != (ssize_t)bytes) {
        abort();
    }
}

void io_close(int32_t file) { close(file); }

void io_print(const char *text) { fputs(text, stderr); }
