/* The linker's command line defines ROM_START and RAM_START. */
ENTRY(reset)
MEMORY {
    ROM (rx) : ORIGIN = ROM_START, LENGTH = 256K
    RAM (rw) : ORIGIN = RAM_START, LENGTH = 256K
}
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > ROM
    .ARM.exidx : { *(.ARM.exidx*) } > ROM
    .data : { *(.data*) } > RAM
    .bss : { *(.bss*) *(COMMON) } > RAM
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
    ASSERT(stack_top - . >= 12K, "too little room for the stack")
}
