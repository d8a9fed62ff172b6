"""Joint motion, assistance and the torque limits, in degrees and Nm."""

import numpy as np
from scipy import signal

from myoloop.arrays import Flags, Floats
from myoloop.profile import joints
from myoloop.profile.control import Joint
from myoloop.profile.schema import Profile


def _wrapped(degrees: float) -> float:
    return (degrees + 180) % 360 - 180


def motion(profile: Profile, joint: Joint, aux: dict[str, Floats]) -> tuple[Floats, Floats]:
    """The angle and the velocity, from each aux input's mean over each tick."""
    tick_s, blend = profile.sampling.tick_s, joints.blend(profile, joint)
    if joint.angle and not joint.velocity:
        change = np.diff(aux[joint.angle], prepend=aux[joint.angle][0]) / tick_s
        return aux[joint.angle], np.asarray(signal.lfilter([blend], [1, blend - 1], change))
    velocity = aux[str(joint.velocity)]
    if not joint.accel:
        return aux[str(joint.angle)], velocity
    tilt = np.degrees(np.arctan2(aux[joint.accel[0]], aux[joint.accel[1]])) + joint.tilt_offset_deg
    angles = [_wrapped(tilt[0])]
    for measured, rate in zip(tilt[1:], velocity[1:], strict=True):
        turned = angles[-1] + rate * tick_s
        angles.append(_wrapped(turned + blend * _wrapped(measured - turned)))
    return np.array(angles), velocity


def effort(envelope: Floats, rest: Floats, mvc: Floats) -> Floats:
    share: Floats = np.where(mvc > rest, (envelope - rest) / np.abs(mvc - rest).clip(1e-30), 0)
    return share.clip(0, 1)


def demand(profile: Profile, joint: Joint, net_effort: Floats) -> Floats:
    smooth = signal.sosfilt(joints.smoothing(profile, joint), net_effort).clip(-1, 1)
    band = joint.dead_band_pct / 100
    return np.asarray(joint.gain_nm * (smooth - smooth.clip(-band, band)) / (1 - band))


def torque(
    profile: Profile, joint: Joint, wanted: Floats, angle: Floats, velocity: Floats, armed: Flags
) -> Floats:
    tick_s, speed = profile.sampling.tick_s, joint.max_speed_deg_s
    up = np.minimum((joint.max_deg - angle) / joint.taper_deg, 4 * (1 - velocity / speed))
    down = np.minimum((angle - joint.min_deg) / joint.taper_deg, 4 * (1 + velocity / speed))
    up, down = up.clip(0, 1) * armed, down.clip(0, 1) * armed
    # The limits are defined in whole mNm, rounded down.
    limits = np.array([joint.max_rate_nm_s * tick_s, joint.rated_nm])
    step, rated = np.floor(1000 * limits + 1e-6) / 1000
    result, now, load = np.empty(len(wanted)), 0.0, 0.0
    for tick in range(len(wanted)):
        cool = min(max(4 * (1 - load / rated**2), 0), 1)
        most = rated + cool * (joint.max_nm - rated)
        now = min(max(wanted[tick], now - step), now + step)
        result[tick] = now = min(max(now, -most * down[tick]), most * up[tick])
        load += (now**2 - load) * tick_s / joint.overload_s
    return result
