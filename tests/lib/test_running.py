import json
import shutil
import signal
import sys

import nbformat
import pytest

from vaxbook_lib.paths import ROOT, publish
from vaxbook_site import build

posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


def scenario(toy, folder="_run/results/toy"):
    return {row["metric"]: float(row["value"]) for row in toy.rows(f"{folder}/scenario.csv")}


def test_run_converts_values_and_marks_the_comparison_as_not_applying(toy):
    (toy.home / "mine.yml").write_text("doses: 1e6\ndoubled: false\nages: [1,2]\n")
    (toy.home / "random.py").write_text("raise SystemExit('a file of the user was imported')")
    text = toy.run("run", "toy", "-f", "mine.yml", "-p", "doses", "10,000")
    assert "20,000" in text and scenario(toy) == {"cases": 20_000, "ages": 3}
    card = json.loads((toy.home / "_run/results/toy/scorecard.json").read_text())
    assert card["altered"] and card["exhibits"][0]["status"] == "not_applicable"
    assert "do not apply" in (toy.home / "_run/toy.html").read_text("utf-8")


@pytest.mark.parametrize("flags", [[], ["--quick"]])
def test_a_run_is_in_this_python_and_a_quick_one_stops_after_the_scenario(toy, flags):
    spec = {"argv": ["false", "{connection_file}"], "display_name": "other", "language": "python"}
    toy.write("jupyter/kernels/python3/kernel.json", json.dumps(spec))
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    toy.run("run", "toy", *flags, JUPYTER_PATH=str(toy.root / "jupyter"), **ascii_locale)
    files = {file.name for file in (toy.home / "_run/results/toy").iterdir()}
    assert files == {"scenario.csv", "scorecard.json"} | (set() if flags else {"table_1.csv"})


@posix
@pytest.mark.parametrize("flags", [[], ["--quick"]])
def test_a_failed_or_interrupted_run_leaves_the_previous_output_whole(toy, flags):
    toy.run("run", "toy", "--quick")
    before, fated = toy.snapshot("_run"), ["run", "toy", *flags, "-p", "fate"]
    assert "ZeroDivisionError: on purpose" in toy.run(*fated, "raise", code=1)
    assert "Traceback" not in toy.run(*fated, "refuse", code=2)
    assert "stopped" in toy.run(*fated, "die", code=1)
    process = toy.start(*fated, "hang")
    toy.wait_for("hanging")
    process.send_signal(signal.SIGINT)
    assert "interrupted" in process.communicate(timeout=60)[0] and process.returncode == 130
    assert toy.snapshot("_run") == before


@posix
def test_a_rerun_spares_the_users_work_and_clears_up_after_a_killed_run(toy):
    out = toy.home / "_run"
    out.mkdir()
    (out / "toy.html").write_text("my page")
    assert "toy.kept-1.html" in toy.run("run", "toy", "--quick")
    (out / "results/toy/notes.txt").write_text("my notes")
    edited = nbformat.read(out / "toy.ipynb", 4)
    edited.cells.append(nbformat.v4.new_code_cell("my cell"))
    nbformat.write(edited, out / "toy.ipynb")
    toy.start("run", "toy", "-p", "fate", "hang")
    toy.wait_for("hanging")
    toy.stop()
    assert list(out.glob(".staging-*"))
    assert toy.run("run", "toy", "--quick").count("Kept") == 1
    assert "my cell" in (out / "toy.kept-1.ipynb").read_text("utf-8")
    assert (out / "toy.kept-1.html").read_text() == "my page"
    assert (out / "results/toy/notes.txt").exists() and not list(out.glob(".staging-*"))


def test_build_leaves_another_book_alone(toy):
    (toy.home / "_build/html").mkdir(parents=True)
    (toy.home / "_build/html/.buildinfo").write_text("another book")
    before = toy.snapshot("_build")
    assert "holds other files" in toy.run("build", code=2)
    assert toy.snapshot("_build") == before


def test_refreshing_sets_aside_only_an_edited_notebook(tmp_path):
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1\n2")])
    book.metadata.vaxbook_seal = build._seal(book)
    new, stored = tmp_path / "new", tmp_path / "toy.ipynb"
    nbformat.write(book, new)
    for _ in range(2):
        build._store(new, stored)
    assert not list(tmp_path.glob("*.kept-*"))
    book.cells[0].source = "my edit"
    nbformat.write(book, stored)
    build._store(new, stored)
    assert "my edit" in (tmp_path / "toy.kept-1.ipynb").read_text()


def test_publishing_is_undone_when_one_move_fails(tmp_path):
    (tmp_path / "new").write_text("new")
    (tmp_path / "old").write_text("old")
    with pytest.raises(OSError):
        publish({tmp_path / "new": tmp_path / "old", tmp_path / "absent": tmp_path / "other"})
    assert (tmp_path / "old").read_text() == "old"


def test_init_overwrites_nothing_and_bare_papermill_runs_the_student_copy(toy):
    toy.run("init", ".", "--student")
    copy = toy.home / "toy.ipynb"
    student = copy.read_text("utf-8")
    assert "secret answer" not in student and "Your answer" in student
    assert "Kept" in toy.run("init", ".")
    assert "not the output of a run" in toy.run("run", "toy", "--out", ".", code=2)
    assert copy.read_text("utf-8") == student

    values = ["-p", "doses", "10,000", "-p", "doubled", "false", "-p", "ages", "[1,2]"]
    toy.run("toy.ipynb", "out.ipynb", *values, module="papermill", VAXBOOK_RESULTS="bare")
    assert scenario(toy, "bare") == {"cases": 20_000, "ages": 3}
    text = toy.run("toy.ipynb", "out.ipynb", "-p", "dosez", "1", module="papermill", code=1)
    assert "did you mean 'doses'" in text


@pytest.mark.slow
def test_build_follows_the_library_and_keeps_the_last_site_on_a_warning(toy):
    page = toy.home / "_build/html/notebooks/toy.html"
    toy.env["CI"] = ""  # so that the last run would be reused, were nothing changed
    toy.run("build")
    assert "There are 100.00 cases" in page.read_text("utf-8")
    toy.write("notebooks/vaxbook_chapters/toy.py", "SLOPE = 3\n")
    page.with_name("mine.html").write_text("mine")
    text = toy.run("build", code=1)
    assert "expected matches, got differs" in text and "Kept" not in text
    assert page.with_name("mine.html").exists()
    assert "There are 150.00 cases" in page.read_text("utf-8")
    before = toy.snapshot("_build")
    toy.write("book/intro.md", "# Toy book\n\n[A broken link](nowhere.md)\n")
    assert "nowhere" in toy.run("build", code=1)
    assert toy.snapshot("_build") == before


@pytest.mark.slow
def test_the_notebook_checks_can_fail(toy):
    """A changed number, an unexecuted notebook and an edited source each fail; noise does not."""
    toy.run("build", "--refresh")
    shutil.copy(ROOT / "conftest.py", toy.root)
    shutil.copy(ROOT / "tests/test_notebook_sources.py", toy.root)
    stored = toy.root / "notebooks/toy.ipynb"
    good = stored.read_text("utf-8")

    def pytest_on(*targets, code):
        options = [
            "--nbval",
            "--nbval-current-env",
            "--rootdir",
            toy.root,
            "-p",
            "no:cacheprovider",
        ]
        return toy.run(*options, *targets, module="pytest", code=code)

    in_step = f"{toy.root}/test_notebook_sources.py::test_the_notebook_is_its_source"
    stored.write_text(good.replace("100.00 cases", "99.99 cases"), "utf-8")
    pytest_on(stored, in_step, code=0)
    stored.write_text(good.replace("100.00 cases", "100.02 cases"), "utf-8")
    assert "Cell outputs differ" in pytest_on(stored, code=1)

    notebook = nbformat.reads(good, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    nbformat.write(notebook, stored)
    assert "never executed" in pytest_on(stored, code=1)

    stored.write_text(good, "utf-8")
    source = (toy.root / "notebooks/toy.py").read_text("utf-8")
    toy.write("notebooks/toy.py", source.replace("y = 2x", "y = 3x"))
    assert "make notebooks" in pytest_on(in_step, code=1)
