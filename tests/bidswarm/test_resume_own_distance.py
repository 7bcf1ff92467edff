import pytest

import bidswarm


def test_a_distance_from_a_script_is_given_again_on_resuming(tmp_path):
    def by_blocks(start, end):
        return abs(start[0] - end[0]) + abs(start[1] - end[1])

    day = bidswarm.from_records([{"x": 0, "y": 0}], [{"x": 3, "y": 4}], routes=True)
    bidswarm.run(day, bidswarm.Settings(simulate=True, distance=by_blocks, out=tmp_path / "run"))
    ledger = tmp_path / "run" / "ledger.jsonl"
    ledger.write_text(ledger.read_text().splitlines(keepends=True)[0])
    (tmp_path / "run" / "result.json").unlink()
    with pytest.raises(bidswarm.InputError, match=r"resume\(folder, distance="):
        bidswarm.resume(tmp_path / "run")
    assert bidswarm.resume(tmp_path / "run", distance=by_blocks).total == 3 + 4
