import doctest

import numpy as np
import pytest

from myoloop.core import pipeline
from myoloop.profile import schema
from myoloop.reference import fatigue


@pytest.mark.parametrize("track", ["complex", "magnitude"])
def test_the_published_metric_is_a_small_offset_that_follows_frequency(track):
    n = np.arange(4000)
    low, high = (
        fatigue.published_metric(1000 * np.sin(2 * np.pi * k * n / 128), track=track, span=300)[-1]
        for k in (8, 48)
    )
    assert -0.1 < low < 0 < high < 0.1


@pytest.mark.parametrize("module", [fatigue, pipeline, schema])
def test_the_examples_in_docstrings_run(module):
    result = doctest.testmod(module)
    assert (result.failed, result.attempted > 0) == (0, True)
