import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from mixnet.evaluation.pooling import matching


@pytest.mark.parametrize("module", [matching._MODULE, "scipy.optimize._moved_elsewhere"])
def test_ties_are_broken_as_by_scipys_public_function(module, monkeypatch):
    monkeypatch.setattr(matching, "_MODULE", module)
    cost = np.random.default_rng(0).integers(3, size=(9, 6)).astype(np.float32)
    assert np.array_equal(matching._solver.__wrapped__()(cost), linear_sum_assignment(cost))
