"""A build reruns exactly the chapters that a change touches."""

import pytest

from vaxbook_lib import parameters
from vaxbook_lib.paths import ROOT, write_whole
from vaxbook_site import _reuse

CHAPTERS = parameters.chapters()
PACKAGES = "notebooks/vaxbook_chapters"


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VAXBOOK_DATA", str(tmp_path_factory.mktemp("no data")))
        yield _reuse.keys(CHAPTERS)


def rerun(before):
    return [name for name, key in _reuse.keys(CHAPTERS).items() if key != before[name]]


@pytest.mark.parametrize(
    ("edited", "expected"),
    [
        ("notebooks/rao.py", ["rao"]),
        (f"{PACKAGES}/rao/exhibits/lesson.py", ["rao"]),
        (f"{PACKAGES}/rao/model.py", ["compare", "primer", "rao", "your_population"]),
        (f"{PACKAGES}/compare/robust.py", ["compare", "your_population"]),
        (f"{PACKAGES}/your_population/inputs/loading.py", ["your_population"]),
        ("data/published/ma.yml", ["ma"]),
        ("data/estimates/ma.json", ["compare", "ma"]),
        ("data/estimates/bertsimas_forecast.csv", ["bertsimas"]),
        ("data/sources/nychealth.yml", ["chen"]),
        ("vaxbook_lib/numerics.py", CHAPTERS),
        ("book/vaxbook_site/notebook.py", CHAPTERS),
        ("book/vaxbook_site/pdf.py", []),
    ],
)
def test_an_edit(before, monkeypatch, edited, expected):
    digest = _reuse.digest
    assert (ROOT / edited).is_file()
    monkeypatch.setattr(_reuse, "digest", lambda f: "new" if f == ROOT / edited else digest(f))
    assert rerun(before) == expected


def test_source_data_that_arrives_or_changes(before, monkeypatch, tmp_path):
    monkeypatch.setenv("VAXBOOK_DATA", str(tmp_path))
    assert rerun(before) == []
    (tmp_path / "nytimes").mkdir()
    for text in ("one edition", "another"):
        (tmp_path / "nytimes/us-states.csv").write_text(text)
        assert rerun(before) == ["bertsimas", "rao"]
        before = _reuse.keys(CHAPTERS)


def test_another_version_of_a_solver(before, monkeypatch, tmp_path):
    (tmp_path / "highspy-99.dist-info").mkdir()
    (tmp_path / "highspy-99.dist-info/METADATA").write_text("Name: highspy\nVersion: 99\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert rerun(before) == CHAPTERS


@pytest.mark.slow
def test_a_second_build_reuses_the_run_unless_told_not_to_or_in_ci(toy):
    def reuses(*flags, **env):
        text = toy.run("build", *flags, **{"CI": ""} | env)
        assert ("toy is unchanged" in text) != ("toy is done" in text)
        return "toy is unchanged" in text

    assert not reuses()
    first = toy.snapshot("_build/results")
    (toy.home / "_build/results/toy/table_1.csv").write_text("my edit")
    toy.write("book/intro.md", "# New words\n")
    assert reuses()
    assert first.items() < toy.snapshot("_build/results").items()  # the edit is kept beside them
    assert "New words" in (toy.home / "_build/html/book/intro.html").read_text("utf-8")
    assert not reuses("--all") and not reuses(CI="true")


def test_a_damaged_run_is_not_restored(tmp_path):
    (tmp_path / "stage/notebooks").mkdir(parents=True)
    (tmp_path / "stage/notebooks/toy.ipynb").write_text("100 cases")
    whole = _reuse.pack("toy", "key", tmp_path / "stage")
    for content in (whole[:50], whole.replace(b"100 cases", b"900 cases"), whole):
        write_whole(_reuse.archive(tmp_path, "toy"), content)
        assert _reuse.restore("toy", "key", tmp_path, tmp_path / "new") == (content == whole)
        assert (tmp_path / "new").exists() == (content == whole)
