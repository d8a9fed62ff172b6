# The caller sets KIT, BUILD, CPU_FLAGS, LINK_FLAGS and PYTHON.
include $(KIT)/py/mkenv.mk
CROSS_COMPILE = arm-none-eabi-
include $(TOP)/py/py.mk

CFLAGS += $(CPU_FLAGS) -std=gnu99 -Os -DNDEBUG -ffunction-sections -I. -I.. -I$(TOP) -I$(BUILD)
SRC_QSTR += main.c
vpath cortex_m.c ..
OBJ = $(PY_CORE_O) $(BUILD)/main.o $(BUILD)/cortex_m.o $(BUILD)/shared/runtime/gchelper_generic.o

$(BUILD)/micropython.elf: $(OBJ)
	$(CC) $(CPU_FLAGS) $(LINK_FLAGS) -nostartfiles --specs=nano.specs -Wl,--gc-sections -o $@ $^ -lm

include $(TOP)/py/mkrules.mk
