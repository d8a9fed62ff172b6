import numpy as np
import pytest

from myoloop.calibration.channels import median_hz
from myoloop.simulation import interference
from myoloop.simulation.muscle import Muscle
from support import muscle_emg, rms, seconds


@pytest.mark.parametrize("effort", [0.1, 0.5, 1])
def test_force_follows_effort(effort):
    _, force = Muscle(1000, 0).run(np.full(500, effort), np.zeros(500))
    assert force[100:].mean() == pytest.approx(effort, rel=0.05)


def test_the_emg_is_silent_at_rest_and_grows_to_the_stated_size():
    sizes = [rms(muscle_emg(np.full(1000, effort), noise_uv=0)) for effort in (0, 0.1, 0.5, 1)]
    assert sizes == sorted(sizes)
    assert (sizes[0], sizes[-1]) == (0, pytest.approx(600, rel=0.1))


def test_slower_conduction_scales_the_spectrum_in_proportion():
    fresh, tired = (median_hz(muscle_emg(np.full(4000, 0.5), s), 1000) for s in (0, 0.3))
    assert tired / fresh == pytest.approx(0.7, abs=0.05)


def test_hum_has_the_stated_rms():
    assert rms(interference.hum(seconds(10), 80, 50)) == pytest.approx(80, rel=1e-3)
