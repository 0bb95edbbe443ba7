import numpy as np

import distmoea as dm

VARIANTS = ["full", "S", "R", "RE", "KR", "P", "KN", "KU"]


def run(**params):
    algorithm = dm.get_algorithm("slmo-emt", **params)
    return dm.minimize(
        dm.get_problem("smop1", n_var=100), algorithm, evaluations=9001, population=30
    )


def test_every_variant_and_option_is_its_own_method():
    options = [{"mask_transfer": "copy"}, {"shortlist": "most-sparse"}]
    results = [run(**params) for params in [{"variant": name} for name in VARIANTS] + options]
    assert {result.evaluations for result in results} == {9001}
    assert len({result.F.tobytes() for result in results}) == len(results)


def test_history_shows_what_each_variant_leaves_out():
    full, fixed, unbuilt = (run(variant=name).history for name in ("full", "KR", "RE"))
    assert full["mask_rebuilds"][-1] + full["real_rebuilds"][-1] > 0
    assert (fixed["mask_transfer_probability"] == 0.5).all()
    assert np.ptp(unbuilt["real_transfer_probability"]) > 0
    assert unbuilt["mask_rebuilds"][-1] == unbuilt["real_rebuilds"][-1] == 0
    assert "mask_rebuilds" not in run(variant="S").history
    assert "real_rebuilds" not in run(variant="R").history
