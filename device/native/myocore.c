/* The core as a MicroPython native module. myocore.pyi describes it.
 * Only a failure allocates, so `process` can run in a hard interrupt. */
#include "py/dynruntime.h"

#include "myo/pipeline.h"

static void check(myo_status_t status) {
    if (status != MYO_OK) {
        mp_raise_ValueError(myo_status_text(status));
    }
}

/* The core reads and writes whole words, which the Cortex-M0 cannot do unaligned. */
static mp_buffer_info_t buffer_of(mp_obj_t object, mp_uint_t access, size_t least_bytes) {
    mp_buffer_info_t buffer;
    mp_get_buffer_raise(object, &buffer, access);
    if (buffer.len < least_bytes || (uintptr_t)buffer.buf % 4) {
        check(MYO_ERROR_MEMORY);
    }
    return buffer;
}

static myo_pipeline_t *pipeline_in(mp_obj_t memory) {
    mp_buffer_info_t buffer = buffer_of(memory, MP_BUFFER_RW, sizeof(myo_profile_t));
    /* A started pipeline points into its own memory. */
    if ((uintptr_t)myo_pipeline_profile(buffer.buf)->timing - (uintptr_t)buffer.buf >= buffer.len) {
        mp_raise_ValueError("call start() on this memory first");
    }
    return buffer.buf;
}

static mp_obj_t size(mp_obj_t profile) {
    mp_buffer_info_t packed = buffer_of(profile, MP_BUFFER_READ, 0);
    uint32_t bytes = 0;
    check(myo_pipeline_size(packed.buf, packed.len, &bytes));
    return mp_obj_new_int(bytes);
}
static MP_DEFINE_CONST_FUN_OBJ_1(size_obj, size);

static mp_obj_t start(mp_obj_t memory, mp_obj_t profile) {
    mp_buffer_info_t state = buffer_of(memory, MP_BUFFER_RW, 0);
    mp_buffer_info_t packed = buffer_of(profile, MP_BUFFER_READ, 0);
    check(myo_pipeline_init(state.buf, state.len, packed.buf, packed.len));
    const myo_profile_t *loaded = myo_pipeline_profile(state.buf);
    mp_obj_t shape[] = {
        mp_obj_new_int(loaded->timing->inputs),
        mp_obj_new_int(loaded->timing->tick_samples),
        mp_obj_new_int(loaded->emg_count),
        mp_obj_new_int(myo_pipeline_record_words(state.buf)),
    };
    return mp_obj_new_tuple(4, shape);
}
static MP_DEFINE_CONST_FUN_OBJ_2(start_obj, start);

static mp_obj_t process(size_t n_args, const mp_obj_t *args) {
    myo_pipeline_t *pipeline = pipeline_in(args[0]);
    const myo_profile_t *profile = myo_pipeline_profile(pipeline);
    const int32_t samples = profile->timing->tick_samples;
    mp_int_t count = mp_obj_get_int(args[2]), ticks = 0;
    if (count < 0 || count > UINT16_MAX) {
        mp_raise_ValueError("count is out of range");
    }
    for (mp_int_t left = myo_pipeline_pending(pipeline) + count; left >= samples; left -= samples) {
        ticks++;
    }
    size_t record_bytes = 4 * ticks * myo_pipeline_record_words(pipeline);
    size_t clean_bytes = 2 * ticks * samples * profile->emg_count;
    void *frames = buffer_of(args[1], MP_BUFFER_READ, 4 * count * profile->timing->inputs).buf;
    void *records = buffer_of(args[3], MP_BUFFER_WRITE, record_bytes).buf;
    void *clean = n_args > 4 ? buffer_of(args[4], MP_BUFFER_WRITE, clean_bytes).buf : NULL;
    return mp_obj_new_int(myo_pipeline_process(pipeline, frames, count, records, clean));
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(process_obj, 4, 5, process);

mp_obj_t mpy_init(mp_obj_fun_bc_t *self, size_t n_args, size_t n_kw, mp_obj_t *args) {
    MP_DYNRUNTIME_INIT_ENTRY
    mp_store_global(MP_QSTR_size, MP_OBJ_FROM_PTR(&size_obj));
    mp_store_global(MP_QSTR_start, MP_OBJ_FROM_PTR(&start_obj));
    mp_store_global(MP_QSTR_process, MP_OBJ_FROM_PTR(&process_obj));
    MP_DYNRUNTIME_INIT_EXIT
}
