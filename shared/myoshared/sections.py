"""The sections of a packed profile, in the words and scales of layout.py."""

from myoshared import codes
from myoshared.layout import (
    INT_MAX,
    MAX_AUX,
    MAX_BANDS,
    MAX_CLASSES,
    MAX_DELAY,
    MAX_EMG,
    MAX_FEATURES,
    MAX_HARMONIC,
    MAX_HIDDEN,
    MAX_JOINTS,
    MAX_NODES,
    MAX_SCORE,
    MAX_TAPS,
    MAX_TERMS,
    MAX_VOTES,
    MAX_WORDS,
    Field,
)

_COUNT = 1 << 23
_LEVEL = 1 << 19
_MNM = 500_000
_MDEG = 720_000
_INPUT = MAX_EMG + MAX_AUX - 1
_TICKS = 1 << 17
_Q24 = 1 << 24


class Section:
    """`least` to `most` rows of one C struct. A section with no rows is a stage that is off."""

    def __init__(self, name: str, struct: str, least: int, most: int, fields: list[Field]) -> None:
        self.name = name
        self.struct = struct
        self.least = least
        self.most = most
        self.fields = fields


_TIMING = [
    Field("rate_hz", "samples a second", 500, 4000),
    Field("tick_ms", "length of a tick", 5, 20),
    Field("tick_samples", "frames in a tick", 3, 80),
    Field("per_sample", "2^30 / tick_samples, rounded down", 0, 1 << 29),
    Field("log_samples", "log2 of tick_samples, Q16", 1 << 16, 7 << 16),
    Field("inputs", "samples in a frame: EMG channels, then auxiliary", 1, MAX_EMG + MAX_AUX),
    Field("adc_bits", "samples are signed and of this width", 8, 24),
    Field("slow_envelope", "1 runs the envelope filter once a tick", 0, 1),
]
_EMG = [
    Field("shift", "right shift from the band-pass to units", 0, 13),
    Field("clip_low", "a sample at or under this is clipped", -_COUNT, _COUNT),
    Field("clip_high", "a sample at or over this is clipped", -_COUNT, _COUNT),
    Field("rest", "envelope level of the relaxed muscle", 1, _LEVEL),
    Field("strong", "envelope level of a strong contraction, or 0", 0, _LEVEL),
    Field("baseline", "fresh log2 of the centre bin, Q24; 0 learns it", 0, 6 * _Q24),
    Field("reference", "input to cancel from this one, or -1", -1, _INPUT),
    Field("reference_shift", "`shift` for that input", 0, 13),
]
_BIQUAD = [Field(name, "Q30") for name in ("b0", "b1", "b2", "a1", "a2")]
_ACTIVITY = [
    Field("onset_ratio", "the onset level over `rest`, Q16", 1 << 16, 100 << 16),
    Field("floor", "the least onset level over `strong`, Q16", 0, 1 << 16),
    Field("offset_ratio", "the offset level over the onset level, Q16", 1, 1 << 16),
    Field("settle_ticks", "no onset this soon after the start", 0, _TICKS),
    Field("onset_ticks", "ticks in a row over the onset level", 1, _TICKS),
    Field("offset_ticks", "ticks in a row under the offset level", 1, _TICKS),
]
_RMS = [
    Field("window_ticks", "length of the window", 1, 200),
    Field("log_samples", "log2 of the samples in it, Q16", 1 << 16, 14 << 16),
]
_MAINS = [
    Field("step", "nominal turns a sample, Q32", 1 << 24, 1 << 30),
    Field("max_drift", "how far the tracked step may stray from it", 0, 1 << 24),
    Field("harmonics", "bit h-1 selects harmonic h", 1, (1 << MAX_HARMONIC) - 1),
    Field("forget", "share forgotten a tick when hum equals the rest, Q24", 1, _Q24 // 4),
    Field("least_forget", "lower limit of that share, Q24", _Q24 >> 12, _Q24 // 4),
]
_REFERENCE = [
    Field("taps", "length of the adapted filter", 1, MAX_TAPS),
    Field("keep", "forgetting factor a block of RLS_TICKS, Q24", 0, _Q24 - (_Q24 >> 12)),
]
_SPECTRUM = [
    Field("points_log2", "log2 of the window length", 5, 7),
    Field("stride", "the window takes one sample in this many", 1, 8),
    Field("every", "ticks of a contraction from one spectrum to the next", 1, 20),
    Field("first_bin", "lowest bin measured", 1, 63),
    Field("last_bin", "highest bin measured", 2, 64),
    Field("bin_uhz", "width of a bin", 1, 32_000_000),
    Field("span_ticks", "smoothing of mean, median and zero crossings", 1, _TICKS),
    Field("noise_bins", "the top bins, which measure white noise", 0, 63),
    Field("noise_gain", "white noise in the band over that in those bins, Q8", 0, 64 << 8),
    Field("noise_centre", "white noise's mean log2 of the bin, Q24", 0, 6 * _Q24),
    Field("strong_only", "1 smooths them over strong ticks alone", 0, 1),
]
_FATIGUE = [
    Field("memory", "memory of the soft-max threshold, in spectra", 1, 1 << 13),
    Field("margin", "a tick this near under it is still strong; log2, Q16", 0, 1 << 20),
    Field("theta", "sharpness of the soft-max frequency, Q12", 1 << 8, 2 << 12),
    Field("softmax_span", "smoothing of the soft-max frequency, in spectra", 1, _TICKS),
    Field("baseline_ticks", "strong ticks that make the fresh baseline", 1, _TICKS),
    Field("span_ticks", "smoothing of the fatigue index", 1, _TICKS),
    Field("level2", "index at which level 2 starts, in 0.001%", 1, 100_000),
    Field("level3", "the same for level 3", 1, 100_000),
    Field("level4", "the same for level 4", 1, 100_000),
    Field("hysteresis", "how far under its start a level ends", 0, 100_000),
    Field("grace_ticks", "a rest this short brings no recovery", 0, _TICKS),
    Field("recovery", "halvings of fatigue a tick of longer rest, Q24", 0, _Q24),
    Field("method", "the MYO_METHOD_ that gives fatigue_level", 0, len(codes.METHODS) - 1),
]
_WAVELET = [  # bank.c reads the first four in this order
    Field("shift", "a slow band's terms are raised by this many bits", 0, 15),
    Field("damping", "1 - a2, with 15 + shift fraction bits", 1, 32767),
    Field("stiffness", "1 + a1 + a2, with 13 + 2 shift fraction bits", 1, 32767),
    Field("gain", "on x[n] - x[n-2], with shift fraction bits", 1, 1 << 11),
    Field("mhz", "the band's centre", 1, 2_000_000),
    Field("to_power", "log2 of the power in units for an energy of 1, Q16", -(64 << 16), 0),
    Field("floor", "log2 added to the channel's floor for this band, Q16", -(16 << 16), 16 << 16),
]
_COEFFICIENT = (-(1 << 24), 1 << 24)
_BAI = [
    Field("floor", "log2 of the power under which a band counts as 0, Q16", -(1 << 23), 1 << 23),
    Field("full_power", "log2 of the power that counts as 1, Q16", -(1 << 23), 1 << 23),
    Field("least_power", "the floor of P and of P*, Q16", 1 << 6, 1 << 16),
    Field("low_mhz", "the mean frequency at which u is 0", 0, 2_000_000),
    Field("span_mhz", "how much higher it is when u is 1", 1, 2_000_000),
    *(Field(f"p{n}", f"P*: the coefficient of u^{n}, Q16", *_COEFFICIENT) for n in range(4)),
    Field("q_scale", "brings the fresh muscle's Q to 1.6, Q16", 0, 1 << 24),
    *(Field(f"level{n}", f"level {n} starts under this Q, Q16", 0, 4 << 16) for n in (2, 3, 4)),
    Field("hysteresis", "how far over its start a level ends, Q16", 0, 4 << 16),
    Field("maps_mvc", "1 if the next three are known", 0, 1),
    *(
        Field(f"mvc{n}", f"strength: the coefficient of Q^{n}, Q16", *_COEFFICIENT)
        for n in range(3)
    ),
]
_POYIL = [
    Field("window_ticks", "length of a window", 1, 1 << 13),
    Field("skipped", "windows that are ignored at the start", 0, 100),
    Field("baseline", "windows after those that give the mean and the SD", 2, 100),
    Field("in_a_row", "low windows that set the flag", 1, 100),
    Field("deviations", "SDs under the mean that are low, Q8", 0, 16 << 8),
    Field("least_fall", "and the least share of the mean, Q16", 0, 1 << 16),
]
_QUALITY = [
    Field("flat_ticks", "ticks of one repeated sample that count as flat", 1, _TICKS),
    Field("motion_ratio", "slow swing over envelope that counts as motion, Q4", 1, 1 << 10),
    Field("motion_ticks", "how long the motion flag outlasts its cause", 1, _TICKS),
]
_JOINT = [
    Field("agonist", "EMG channel that turns the joint up, or -1", -1, MAX_EMG - 1),
    Field("antagonist", "EMG channel that turns it down, or -1", -1, MAX_EMG - 1),
    Field("source", "the MYO_SOURCE_ of the effort", 0, len(codes.SOURCES) - 1),
    Field("estimate_span", "the force or moment that is an effort of 1", -(1 << 28), 1 << 28),
    Field("dead_band", "net effort that gives no torque, Q16", 0, 1 << 15),
    Field("gain", "mNm for an effort of 1 beyond the dead band", 0, 8 * _MNM),
    Field("extra_gain", "share by which fatigue may raise the gain, Q16", 0, 4 << 16),
    Field("full_fatigue", "the fatigue at which it has, in 0.001%", 1, 100_000),
    Field("amplitude_rise", "effort is discounted by this times the fatigue, Q16", 0, 2 << 16),
    Field("adapt_ticks", "time constant with which the gain follows fatigue", 1, _TICKS),
    Field("damping", "mNm for a deg/s at full resistance, Q8; 0 assists instead", 0, 1 << 22),
    Field("support", "mNm that hold the limb level", -_MNM, _MNM),
    Field("hanging_angle", "mdeg at which the limb hangs", -_MDEG, _MDEG),
    Field("sensor", "a MYO_SENSOR_ value", 0, len(codes.SENSORS) - 1),
    Field("angle_input", "the angle, or the accelerometer axis that is its sine", 0, _INPUT),
    Field("cosine_input", "the accelerometer axis that is its cosine", 0, _INPUT),
    Field("velocity_input", "the velocity, or the gyro", 0, _INPUT),
    Field("angle_scale", "mdeg, or micro-g, a count; Q12"),
    Field("angle_offset", "the same at count 0", -(1 << 28), 1 << 28),
    Field("cosine_scale", "micro-g a count, Q12"),
    Field("cosine_offset", "the same at count 0", -(1 << 28), 1 << 28),
    Field("velocity_scale", "mdeg/s a count, Q12"),
    Field("velocity_offset", "the same at count 0", -(1 << 28), 1 << 28),
    Field("tilt_offset", "mdeg added to the accelerometer's tilt", -180_000, 180_000),
    Field("blend", "share a tick by which the estimate follows its sensor, Q24", 1, _Q24),
    Field("min_angle", "mdeg", -_MDEG, _MDEG),
    Field("max_angle", "mdeg", -_MDEG, _MDEG),
    Field("angle_taper", "mdeg before a limit over which torque fades", 1, _MDEG),
    Field("max_speed", "mdeg/s; torque fades over its last quarter", 4, 2_000_000),
    Field("max_torque", "mNm", 1, _MNM),
    Field("continuous_torque", "mNm", 1, _MNM),
    Field("load_rate", "share a tick by which the load follows torque squared, Q24", 1, _Q24),
    Field("max_step", "mNm a tick", 1, _MNM),
    Field("replies", "1 if the drive answers every tick", 0, 1),
    Field("command_zero", "the drive's code for no torque", 0, 65535),
    Field("command_scale", "codes a mNm, Q16", -(1 << 24), 1 << 24),
]
_SAFETY = [
    Field("hold_ticks", "how long the button is held to arm, or to clear a fault", 25, _TICKS),
    Field("clipped_ticks", "clipped ticks in a row that are a fault", 1, 100),
    Field("silent_ticks", "ticks with no reply from a drive that are a fault", 1, 100),
    Field("max_effort", "envelope over `strong` that is implausible, Q4", 16, 1 << 10),
    Field("overtravel", "mdeg beyond the range that is implausible", 0, _MDEG),
    Field("max_velocity", "mdeg/s that is implausible", 1, 4_000_000),
    Field("rest_ticks", "length of a calibration's rest", 2, _TICKS),
    Field("effort_ticks", "length of its maximal effort", 1, _TICKS),
    Field("second_ticks", "ticks in a second", 50, 200),
]
_TRAINING = [
    Field("adaptive", "0 keeps raising the resistance whatever the fatigue", 0, 1),
    Field("start", "the first resistance, as a share of the full one, Q16", 1, 1 << 16),
    Field("step", "its rise, Q16", 1, 1 << 16),
    Field("floor", "its least, Q16", 0, 1 << 16),
    Field("step_ticks", "time between changes", 1, _TICKS),
    Field("session_ticks", "the longest session", 1, 1 << 22),
]
_WEIGHT = (-(1 << 26), 1 << 26)
_FEATURE = [
    Field("channel", "an EMG channel", 0, MAX_EMG - 1),
    Field("kind", "a MYO_FEATURE_ value", 0, len(codes.FEATURES) - 1),
    Field("low", "the smoothed value that counts as 0, Q4", 0, 1 << 26),
    Field("scale", "2^36 over how much more counts as 1", 1 << 10, (1 << 31) - 1),
    Field("most", "it is held between 0 and this, Q20", 1 << 20, 2 << 20),
    *(Field(f"weight{n}", f"of its power {n} in the force, Q20", *_WEIGHT) for n in (1, 2, 3)),
]
_HIDDEN = [
    Field("slope", "on the first feature, Q20", *_WEIGHT),
    Field("bias", "Q20", *_WEIGHT),
    Field("weight", "of its tanh in the force, Q20", *_WEIGHT),
]
_FORCE = [
    Field("bias", "Q20; a force of 1 is the top of the fitted range", *_WEIGHT),
    Field("settle_ticks", "ticks whose mean starts the filters", 1, 1 << 10),
]
_MUSCLE = [
    Field("channel", "an EMG channel", 0, MAX_EMG - 1),
    Field("strong", "the envelope level that is full excitation", 1, _LEVEL),
    Field("delay", "ticks", 0, MAX_DELAY),
    Field("shape", "-A of the activation, times log2(e), Q16; 0 is linear", 0, 5 << 16),
    *(
        Field(f"length{n}", f"fibre length: of angle^{n}, Q16", -(8 << 16), 8 << 16)
        for n in range(3)
    ),
    *(
        Field(f"moment{n}", f"force times arm: mNm, of angle^{n}", -(1 << 21), 1 << 21)
        for n in (0, 1)
    ),
    Field("simple", "1 takes the force from the next five in place of the length", 0, 1),
    *(Field(f"k{n}", "of eq. 4.47, Q16", -(8 << 16), 8 << 16) for n in range(1, 6)),
]
_MOMENT = [
    Field("input", "the joint's angle", 0, _INPUT),
    Field("scale", "radians a count, Q28"),
    Field("offset", "radians from the model's own zero at count 0, Q16", -(1 << 24), 1 << 24),
    Field("least", "the angle is held at or over this, Q16", -(4 << 16), 0),
    Field("most", "and at or under this", 0, 4 << 16),
    Field("bias", "mNm", -_MNM, _MNM),
    Field("stiffness", "mNm a radian", -_MNM, _MNM),
]
_CROSSTALK = [
    Field("channels", "a bit for each EMG channel that is filtered", 1, (1 << MAX_EMG) - 1),
    Field("input", "a gyro, or an angle", 0, _INPUT),
    Field("scale", "mdeg/s a count, or for each count of change in a tick; Q8"),
    Field("offset", "mdeg/s at count 0", -(1 << 28), 1 << 28),
    Field("is_angle", "1 if the input is an angle", 0, 1),
    Field("blend", "share a tick by which the speed follows the input, Q24", 1, _Q24),
    Field("still", "mdeg/s under which there is no movement", 0, 1 << 20),
    Field("grace_ticks", "stillness for this long starts the adaptation", 1, _TICKS),
    Field("lead_ticks", "a burst passes for this long, in case movement follows", 0, _TICKS),
    Field("keep", "forgetting factor a block of RLS_TICKS, Q24", 0, _Q24 - (_Q24 >> 12)),
    *(
        Field(f"w{n}", "designed weight: 4 inputs, then 3 outputs; Q24", -(4 << 24), 4 << 24)
        for n in range(7)
    ),
]
_INTENT = [
    Field("window_ticks", "length of a window", 1, 100),
    Field("first_ticks", "the first decision comes with this tick", 1, 100),
    Field("step_ticks", "time between decisions", 1, 100),
    Field("on_onset", "1 votes once, from each onset of a contraction", 0, 1),
    Field("classes", "how many", 2, MAX_CLASSES),
    Field("kernels", "Gaussian kernels on the standard scores, or 0", 0, MAX_WORDS),
    Field("gamma", "a kernel halves this often for each unit of distance squared, Q24", 0, INT_MAX),
    Field("sums", "weighted sums of the kernels, or else of the scores", 1, MAX_CLASSES),
    Field("least_margin", "a decision with less is a vote for nothing, Q16", 0, 1 << 30),
    Field("votes", "decisions in the vote", 1, MAX_VOTES),
    Field("share", "percent of them that a class needs", 0, 100),
    Field("fade", "share a tick by which one mode gives way to the next, Q16", 1, 1 << 16),
]
_WINDOW = [
    Field("input", "an EMG channel's clean signal, or an auxiliary input", 0, _INPUT),
    Field("shift", "right shift of an auxiliary input", 0, 9),
    Field("dead_zone", "ZC and SSC ignore changes up to this", 0, 65535),
]
_TERM = [
    Field("window", "a row of that section", 0, _INPUT),
    Field("measure", "a MYO_MEASURE_ value", 0, len(codes.MEASURES) - 1),
    Field("is_log", "1 takes log2 of 1 more than it, Q16", 0, 1),
    Field("mean", "the feature that scores 0, Q4", -(1 << 28), 1 << 28),
    Field("scale", "1 over the rise that scores 1, Q30", 0, INT_MAX),
]
_NODE = [
    Field("sum", "the one that decides here, or -1 in a leaf", -1, MAX_CLASSES - 1),
    Field("value", "its threshold, or a leaf's purity; Q16", -(1 << 30), 1 << 30),
    Field("below", "the node for a sum up to that, or a leaf's class", 0, MAX_NODES - 1),
    Field("above", "the node for a larger one", 0, MAX_NODES - 1),
]
_MODE = [
    Field("assist", "factor on the joint's assistance, Q16", 0, 4 << 16),
    Field("stiffness", "mNm a degree, Q8", 0, 1 << 23),
    Field("damping", "mNm for a deg/s, Q8", 0, 1 << 22),
    Field("angle", "mdeg at which the stiffness rests", -_MDEG, _MDEG),
    Field("torque", "mNm", -_MNM, _MNM),
]

# A section's tag is its position here, so new sections go at the end.
SECTIONS = [
    Section("timing", "timing_config", 1, 1, _TIMING),
    Section("emg", "emg_config", 1, MAX_EMG, _EMG),
    Section("band", "biquad", 0, 12, _BIQUAD),  # none if the inputs are envelopes already
    Section("envelope", "biquad", 1, 4, _BIQUAD),
    Section("activity", "activity_config", 1, 1, _ACTIVITY),
    Section("rms", "rms_config", 0, 1, _RMS),
    Section("mains", "mains_config", 0, 1, _MAINS),
    Section("reference", "reference_config", 0, 1, _REFERENCE),
    Section("spectrum", "spectrum_config", 0, 1, _SPECTRUM),
    Section("fatigue", "fatigue_config", 0, 1, _FATIGUE),
    Section("quality", "quality_config", 0, 1, _QUALITY),
    Section("motion", "biquad", 0, 4, _BIQUAD),
    Section("joint", "joint_config", 0, MAX_JOINTS, _JOINT),
    Section("smoothing", "biquad", 0, MAX_JOINTS, _BIQUAD),  # of each joint's effort
    Section("safety", "safety_config", 0, 1, _SAFETY),
    Section("training", "training_config", 0, 1, _TRAINING),
    Section("wavelet", "wavelet_config", 0, MAX_BANDS, _WAVELET),
    Section("bai_filters", "biquad", 0, 6, _BIQUAD),  # two each: for MF and P, for R, and for Q
    Section("bai", "bai_config", 0, MAX_EMG, _BAI),  # one for each EMG channel
    Section("poyil", "poyil_config", 0, 1, _POYIL),
    Section("force", "force_config", 0, 1, _FORCE),
    Section("feature", "feature_config", 0, MAX_FEATURES, _FEATURE),
    Section("feature_filters", "biquad", 0, MAX_FEATURES, _BIQUAD),
    Section("hidden", "hidden_config", 0, MAX_HIDDEN, _HIDDEN),
    Section("moment", "moment_config", 0, 1, _MOMENT),
    Section("muscle", "muscle_config", 0, MAX_EMG, _MUSCLE),
    Section("muscle_filters", "biquad", 0, MAX_EMG, _BIQUAD),
    Section("crosstalk", "crosstalk_config", 0, 1, _CROSSTALK),
    Section("intent", "intent_config", 0, 1, _INTENT),
    Section("window", "window_config", 0, MAX_EMG + MAX_AUX, _WINDOW),
    Section("term", "term_config", 0, MAX_TERMS, _TERM),
    Section("centre", "word", 0, MAX_WORDS, [Field("value", "Q16", -MAX_SCORE, MAX_SCORE)]),
    Section("weight", "word", 0, MAX_WORDS, [Field("value", "Q16", -_Q24, _Q24)]),
    Section("node", "node_config", 0, MAX_NODES, _NODE),
    Section("mode", "mode_config", 0, MAX_JOINTS * MAX_CLASSES, _MODE),  # joint by joint
]
