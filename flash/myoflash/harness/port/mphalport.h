/* This port has no hardware. Naming a pin type keeps py/mphal.h from looking for one. */
#define mp_hal_pin_obj_t mp_obj_t
