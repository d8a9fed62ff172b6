"""The numbers and messages that the board, the core and the host all know."""

# Bits of a tick's `signals`.
BUTTON = 1
ESTOP = 2
DISARM = 4  # from the host
LATE = 8  # a deadline was missed
STALE = 16  # a sensor gave nothing new
BUSY = 32  # the board cannot drive yet

# In C these are enums, such as MYO_STATE_ARMED. A record holds a position in the list.
STATES = ["disarmed", "armed", "fault", "calibrating_rest", "calibrating_effort"]
# A fault's number is how often the LED blinks. The last three only keep the joint from arming.
CAUSES = [
    "none",
    "estop",
    "deadline",
    "stale",
    "detached",
    "clipped",
    "implausible",
    "drive_silent",
    "calibration",
    "uncalibrated",
    "busy",
    "not_relaxed",
]
METHODS = ["index", "bai", "poyil"]
PHASES = ["rising", "easing", "supporting", "done"]  # of a training session
FEATURES = ["rms", "wavelet_hz", "abs", "diff", "sqrt_abs", "sqrt_diff"]  # of a force model
MEASURES = ["mav", "sd", "damv", "rms", "wl", "zc", "ssc", "mean"]  # of an intent model
SOURCES = ["emg", "force", "moment"]  # of a joint's effort
SENSORS = ["angle", "angle_and_velocity", "imu"]

# A log frame is FRAME_SYNC, kind << 16 | payload words, the tick, the payload, and a CRC-32.
FRAME_SYNC = 0x464F594D  # "MYOF"
FRAME_HEAD = 3
FRAME_HEADER = 1
FRAME_SNAPSHOT = 2
FRAME_TICK = 3
# Where a tick frame holds its parts: the previous tick's time, a TICK_INPUT, and the samples.
FRAME_BUSY_US = 3
FRAME_SIGNALS = 4
FRAME_LEAD_OFF = 5
FRAME_REPLIES = 6
FRAME_SAMPLES = 7

# All that a host can say to a running board. None of it arms.
SAY_START = b"S"  # send the header, and then frames
SAY_QUIET = b"Q"
SAY_DISARM = b"D"
SAY_EXIT = b"\x03"  # Ctrl-C: disable the drives and return to the REPL

# A board that cannot run says this once a second, with the reason and a line end.
COMPLAINT = "myoloop has stopped: "
