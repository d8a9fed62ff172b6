/* The least MicroPython that can import a native module and run replay.py in QEMU. */
#include <alloca.h>
#include <stdint.h>

#define MICROPY_CONFIG_ROM_LEVEL MICROPY_CONFIG_ROM_LEVEL_CORE_FEATURES
#define MICROPY_ENABLE_GC 1
#define MICROPY_PERSISTENT_CODE_LOAD 1
#define MICROPY_EMIT_THUMB 1
#define MICROPY_PY_BUILTINS_MEMORYVIEW 1
#define MICROPY_PY_IO 0
#define MICROPY_HAS_FILE_READER 1
#define MICROPY_MAKE_POINTER_CALLABLE(p) ((void *)((mp_uint_t)(p) | 1))
#define MICROPY_BANNER_MACHINE "QEMU"
#define MP_STATE_PORT MP_STATE_VM
#define MICROPY_PORT_BUILTINS {MP_ROM_QSTR(MP_QSTR_open), MP_ROM_PTR(&mp_builtin_open_obj)},

#define MICROPY_FLOAT_IMPL MICROPY_FLOAT_IMPL_FLOAT
#define MICROPY_PY_MATH 0

#ifndef __ARM_FP
#define MICROPY_EMIT_THUMB_ARMV7M 0
#endif

typedef int32_t mp_int_t;
typedef uint32_t mp_uint_t;
typedef long mp_off_t;
