"""Lifetimes are added to their groups, in whatever strides they come."""

import numpy as np
import pytest

from decision.measures.estimates import Pooled


@pytest.mark.parametrize("stride", [1, 2, 3, 4, 6])
def test_each_group_has_the_mean_of_its_lifetimes(stride):
    samples, pooled = np.random.default_rng(stride).random((24, 2)), Pooled(24, (2,), most_groups=4)
    for first in range(stride):
        pooled.add(range(first, 24, stride), samples[first::stride])
    assert pooled.means == pytest.approx(samples.reshape(6, 4, 2).mean(axis=0))
