"""The search for a worst case under plant rules."""

import gzmilp


def test_a_worst_case_under_rules():
    found = gzmilp.find_worst("ujr", max_jobs=3, steps=30, time_limit=None, max_batch_size=2, transport_time=1)
    assert found.instance.rules == {"max_batch_size": 2, "transport_time": 1}
    assert found.ratio > 1
