"""A rough count of the core's work, for judging a profile before a board has measured it."""

from myoloop.profile import design
from myoloop.profile.intent import Intent
from myoloop.profile.schema import Profile

PICO_INSTRUCTIONS_A_US = 95


def of_intent(profile: Profile, intent: Intent) -> int:
    """Instructions on a Cortex-M0, in a tick with a decision."""
    windows = len({term.input for term in intent.term})
    weights, centres = sum(map(len, intent.weights)), sum(map(len, intent.centres))
    pushing = windows * (100 + 70 * profile.sampling.tick_samples)
    deciding = 400 * (len(intent.term) + len(intent.centres)) + 45 * weights + 25 * centres
    return pushing + deciding + 25 * intent.votes


def of_tick(profile: Profile) -> int:
    """Instructions on a Cortex-M0, in the costliest tick."""
    samples, sections = profile.sampling.tick_samples, len(design.band(profile))
    per_sample = (
        200 * (sections + len(design.envelope(profile))) + 300 * profile.mains.enabled + 200
    )
    per_sample += 350 * profile.bai.bands * profile.bai.enabled
    per_channel = samples * per_sample + 16_000 * profile.spectrum.enabled + 12_000
    taps = profile.reference.taps
    per_reference = samples * (200 * sections + 15 * taps**2) + 300 * taps**2
    return (
        len(profile.emg) * per_channel
        + per_reference * sum(emg.reference is not None for emg in profile.emg)
        + 40_000 * sum(map(profile.is_gated, profile.emg))
        + 1000 * len(profile.force.feature + profile.force.hidden if profile.force else ())
        + 3000 * len(profile.moment.muscle if profile.moment else ())
        + (of_intent(profile, profile.intent) if profile.intent else 0)
        + 8000 * len(profile.joint)
    )
