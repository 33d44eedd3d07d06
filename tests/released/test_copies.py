"""The notebooks that the release's `vaxbook init` copied still run, and give the same scenario."""

import pytest

from released.record import rows

CHAPTERS = ["bertsimas", "castonguay", "chen", "compare", "ma", "primer", "rao", "your_population"]


@pytest.mark.slow
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_copy_runs_to_the_end(chapter, release, recorded, python, tmp_path):
    if not (copies := release / "copies").exists():
        python("vaxbook_lib", "init", copies, of=release)
    python("papermill", copies / f"{chapter}.ipynb", "out.ipynb", VAXBOOK_RESULTS="results")
    then, now = recorded["scenarios"][chapter], rows(tmp_path / "results/scenario.csv")[1:]
    assert [row[:2] for row in now] == [row[:2] for row in then]
    assert [float(row[2]) for row in now] == pytest.approx([float(row[2]) for row in then])
