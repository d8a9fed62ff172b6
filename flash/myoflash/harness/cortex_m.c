/* Start-up and semihosting for QEMU's Cortex-M machines. */
#include "io.h"

enum { SYS_OPEN = 1, SYS_CLOSE, SYS_WRITE0 = 4, SYS_WRITE, SYS_READ, SYS_EXIT = 0x18 };
enum { READ_BINARY = 1, WRITE_BINARY = 5, APPLICATION_EXIT = 0x20026, RUN_TIME_ERROR = 0x20023 };

static int32_t call(int32_t operation, uintptr_t argument) {
    register int32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static int32_t call_with(int32_t operation, uintptr_t a, uintptr_t b, uintptr_t c) {
    const uintptr_t block[] = {a, b, c};
    return call(operation, (uintptr_t)block);
}

int32_t io_open(const char *name, int32_t for_writing) {
    uint32_t length = 0;
    while (name[length]) {
        length++;
    }
    return call_with(SYS_OPEN, (uintptr_t)name, for_writing ? WRITE_BINARY : READ_BINARY, length);
}

uint32_t io_read(int32_t file, void *data, uint32_t bytes) {
    return bytes - (uint32_t)call_with(SYS_READ, (uintptr_t)file, (uintptr_t)data, bytes);
}

void io_write(int32_t file, const void *data, uint32_t bytes) {
    call_with(SYS_WRITE, (uintptr_t)file, (uintptr_t)data, bytes);
}

void io_close(int32_t file) { call_with(SYS_CLOSE, (uintptr_t)file, 0, 0); }

void io_print(const char *text) { call(SYS_WRITE0, (uintptr_t)text); }

int main(void);
extern char stack_top[];

/* QEMU has loaded .data where it runs, and its RAM starts as zeros. */
void reset(void) {
#ifdef __ARM_FP
    *(volatile uint32_t *)0xE000ED88 |= 0xFU << 20; /* CPACR: enable the FPU */
#endif
    call(SYS_EXIT, main() ? RUN_TIME_ERROR : APPLICATION_EXIT);
}

static void fault(void) {
    io_print("the processor faulted\n");
    call(SYS_EXIT, RUN_TIME_ERROR);
}

__attribute__((section(".vectors"), used)) static const uintptr_t vectors[] = {
    (uintptr_t)stack_top, (uintptr_t)reset, (uintptr_t)fault, (uintptr_t)fault};
