"""The figures of a study, against scipy and against sums done on paper."""

import itertools
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mixnet.results import statistics
from mixnet.results.headline import rows_for

PLUGINS = dict.fromkeys(["designer", "chooser", "residual", "frequencies"], "some")
CONSTANT = {"preset": "human", "options": "", "stopped_by": "", "design_cpu_s": 1.0} | PLUGINS
CONSTANT |= dict.fromkeys(set(rows_for(pd.DataFrame())) - {"cost_per_trip"}, 0)


def runs_of(costs):
    """`costs` goes by city, method and seed."""
    rows = [
        {"city": f"c{city}", "method": f"m{method}", "seed": seed, "cost_per_trip": cost}
        | {"status": "failed" if np.isnan(cost) else "done", "evaluations": 10, "run": seed}
        for (city, method, seed), cost in np.ndenumerate(np.array(costs, float))
    ]
    return pd.DataFrame(rows).assign(**CONSTANT)


def test_gaps_and_ranks_worked_on_paper():
    costs = [[[1, 3], [2, 2], [4, 2]], [[5, 5], [4, 4], [np.nan, np.nan]]]
    summary = statistics.summarise(runs_of(costs))
    assert summary["rank"].tolist() == [1.5, 1.5, 3, 2, 1, 3]
    assert summary["gap_to_best"].tolist()[:5] == [0, 0, 0.5, 0.25, 0]
    assert summary.loc[0, ["mean", "sd", "best"]].tolist() == pytest.approx([2, 2**0.5, 1])
    ranks = statistics.rank(summary)
    assert ranks["mean_rank"].tolist() == [1.75, 1.25, 3]
    assert ranks["cities_won"].tolist() == [1, 2, 0]
    assert np.isnan(ranks["mean_gap_to_best"][2])


def test_the_tests_agree_with_scipy_and_with_counting_signs():
    costs = np.random.default_rng(0).normal(3, 0.1, (7, 3, 5)) + np.c_[[0, 0.05, 0.2]]
    tests = statistics.paired_tests(runs_of(costs)).set_index(["city", "method"])
    expected = stats.ttest_rel(costs[2, 1], costs[2, 0])
    found = tests.loc[("c2", "m1"), ["p", "difference_low", "difference_high"]].tolist()
    assert found == pytest.approx([expected.pvalue, *expected.confidence_interval()])

    change = np.log(costs[:, 1].mean(axis=1) / costs[:, 0].mean(axis=1))
    ranks = stats.rankdata(np.abs(change))
    sums = np.abs(np.array(list(itertools.product([-1, 1], repeat=7))) @ ranks)
    overall = tests.loc[statistics.ALL_CITIES]
    assert overall.loc["m1", "p"] == pytest.approx(np.mean(sums >= abs(np.sign(change) @ ranks)))
    small, large = sorted(overall["p"])
    assert sorted(overall["p_holm"]) == pytest.approx([2 * small, max(2 * small, large)])


def test_a_saving_outranks_a_loss_of_a_smaller_factor():
    """The factors are 1/2, 1/3, 1/4, 1/5 and 1.9. Two of 32 sums of ranks are at most 1."""
    costs = [[[60], [cost]] for cost in (30, 20, 15, 12, 114)]
    overall = statistics.paired_tests(runs_of(costs)).iloc[-1]
    assert overall["p"] == pytest.approx(2 * 2 / 32)
    assert overall["relative"] == pytest.approx((1.9 / 120) ** (1 / 5) - 1)


@pytest.mark.parametrize("seed", range(5))
def test_two_methods_that_change_places_get_mirrored_figures(seed):
    costs = np.random.default_rng(seed).lognormal(1, 0.6, (9, 2, 3))
    costs[0, 1, 0], costs[1, 0] = np.nan, costs[1, 1]  # a failed run, and a city that is tied
    one, other = (statistics.paired_tests(runs_of(each)) for each in (costs, costs[:, ::-1]))
    np.testing.assert_array_equal(one[["p", "p_holm"]], other[["p", "p_holm"]])
    interval = ["difference_low", "difference", "difference_high"]
    np.testing.assert_array_equal(one[interval], -other[interval[::-1]])
    np.testing.assert_allclose(1 + one["relative"], 1 / (1 + other["relative"]))


def test_costs_that_never_vary_get_no_p():
    assert statistics.paired_tests(runs_of([[[2, 2, 2], [1, 1, 1]]]))["p"].isna().all()


def test_cost_against_evaluations_starts_when_every_seed_has_a_price():
    def run(*steps):
        progress = pd.DataFrame(steps, columns=["evaluations", "cost_per_trip"])
        return SimpleNamespace(progress=progress)

    runs = {0: run((1, 9), (4, 5), (5, np.nan)), 1: run((2, 7), (10, 1))}
    found = statistics.cost_by_evaluations(runs_of([[[5, 1]]]), runs)
    assert found[["evaluations", "cost_per_trip"]].to_numpy().tolist() == [[2, 8], [5, 6], [10, 3]]
