/* Imports replay.py from QEMU's working directory. Files go through semihosting. */
#include "io.h"
#include "py/builtin.h"
#include "py/gc.h"
#include "py/lexer.h"
#include "py/mperrno.h"
#include "py/reader.h"
#include "py/runtime.h"
#include "py/stackctrl.h"
#include "shared/runtime/gchelper.h"

typedef struct {
    mp_obj_base_t base;
    int32_t handle;
} file_t;

static int32_t handle_of(mp_obj_t file) { return ((file_t *)MP_OBJ_TO_PTR(file))->handle; }

static mp_obj_t file_readinto(mp_obj_t self, mp_obj_t data) {
    mp_buffer_info_t buffer;
    mp_get_buffer_raise(data, &buffer, MP_BUFFER_WRITE);
    return mp_obj_new_int(io_read(handle_of(self), buffer.buf, buffer.len));
}
static MP_DEFINE_CONST_FUN_OBJ_2(file_readinto_obj, file_readinto);

static mp_obj_t file_write(mp_obj_t self, mp_obj_t data) {
    mp_buffer_info_t buffer;
    mp_get_buffer_raise(data, &buffer, MP_BUFFER_READ);
    io_write(handle_of(self), buffer.buf, buffer.len);
    return mp_obj_new_int(buffer.len);
}
static MP_DEFINE_CONST_FUN_OBJ_2(file_write_obj, file_write);

static mp_obj_t file_exit(size_t n_args, const mp_obj_t *args) {
    io_close(handle_of(args[0]));
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR(file_exit_obj, 1, file_exit);

static const mp_rom_map_elem_t file_methods[] = {
    {MP_ROM_QSTR(MP_QSTR_readinto), MP_ROM_PTR(&file_readinto_obj)},
    {MP_ROM_QSTR(MP_QSTR_write), MP_ROM_PTR(&file_write_obj)},
    {MP_ROM_QSTR(MP_QSTR___enter__), MP_ROM_PTR(&mp_identity_obj)},
    {MP_ROM_QSTR(MP_QSTR___exit__), MP_ROM_PTR(&file_exit_obj)},
};
static MP_DEFINE_CONST_DICT(file_dict, file_methods);
static MP_DEFINE_CONST_OBJ_TYPE(file_type, MP_QSTR_File, MP_TYPE_FLAG_NONE, locals_dict,
                                &file_dict);

static int32_t open_or_raise(const char *name, int32_t for_writing) {
    int32_t handle = io_open(name, for_writing);
    if (handle < 0) {
        mp_raise_OSError(MP_ENOENT);
    }
    return handle;
}

mp_obj_t mp_builtin_open(size_t n_args, const mp_obj_t *args, mp_map_t *keywords) {
    file_t *file = mp_obj_malloc(file_t, &file_type);
    file->handle = open_or_raise(mp_obj_str_get_str(args[0]), *mp_obj_str_get_str(args[1]) == 'w');
    return MP_OBJ_FROM_PTR(file);
}
MP_DEFINE_CONST_FUN_OBJ_KW(mp_builtin_open_obj, 2, mp_builtin_open);

static mp_uint_t read_byte(void *handle) {
    uint8_t value = 0;
    return io_read((int32_t)(intptr_t)handle, &value, 1) ? value : MP_READER_EOF;
}

static void close_reader(void *handle) { io_close((int32_t)(intptr_t)handle); }

void mp_reader_new_file(mp_reader_t *reader, qstr name) {
    reader->data = (void *)(intptr_t)open_or_raise(qstr_str(name), 0);
    reader->readbyte = read_byte;
    reader->close = close_reader;
}

mp_lexer_t *mp_lexer_new_from_file(qstr name) {
    mp_reader_t reader;
    mp_reader_new_file(&reader, name);
    return mp_lexer_new(name, reader);
}

mp_import_stat_t mp_import_stat(const char *path) {
    int32_t handle = io_open(path, 0);
    if (handle < 0) {
        return MP_IMPORT_STAT_NO_EXIST;
    }
    io_close(handle);
    return MP_IMPORT_STAT_FILE;
}

void mp_hal_stdout_tx_strn_cooked(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const char one[] = {text[i], 0};
        io_print(one);
    }
}

void gc_collect(void) {
    gc_collect_start();
    gc_helper_collect_regs_and_stack();
    gc_collect_end();
}

void nlr_jump_fail(void *exception) { __builtin_trap(); }

int main(void) {
    static uint64_t heap[232 * 128];
    extern char stack_top[];
    mp_stack_set_top(stack_top);
    gc_init(heap, heap + MP_ARRAY_SIZE(heap));
    mp_init();
    nlr_buf_t handler;
    if (nlr_push(&handler)) {
        mp_obj_print_exception(&mp_plat_print, MP_OBJ_FROM_PTR(handler.ret_val));
        return 1;
    }
    mp_import_name(qstr_from_str("replay"), mp_const_none, MP_OBJ_NEW_SMALL_INT(0));
    return 0;
}
