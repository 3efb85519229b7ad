from mixnet.pipeline import stages


def test_a_log_gets_a_line_a_minute_on_how_far_a_stage_has_come(capsys, monkeypatch):
    clock = {"now_s": 0}
    monkeypatch.setattr(stages.time, "monotonic", lambda: clock["now_s"])
    with stages.progress_bars(True) as bars, stages.bar(bars, "Counting") as advance:
        for clock["now_s"] in range(25, 175, 25):
            advance(10 * clock["now_s"], 1500)
    lines = capsys.readouterr().err.strip().splitlines()
    assert lines == ["Counting", "Counting: 750 of 1,500", "Counting: 1,500 of 1,500"]
