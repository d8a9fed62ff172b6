# myoloop: on a pyboard, keeps a computer from mounting the flash and writing to it in mid-run.
import pyb

pyb.usb_mode("VCP")
