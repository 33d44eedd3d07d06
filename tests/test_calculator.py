"""The calculator's JavaScript against the Python model, by way of the command that it shows."""

import shutil

import numpy as np
import pytest

from browsing import PHONE, visit
from vaxbook_chapters.compare.campaign import Campaign, simulate
from vaxbook_chapters.compare.rules import first, old_first, pro_rata
from vaxbook_chapters.your_population.planning import young_adults
from vaxbook_lib import cli
from vaxbook_lib.paths import ROOT
from vaxbook_lib.running._scenario import _cells
from vaxbook_site import calculator


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    calculator.write_data(shutil.copytree(ROOT / "book/styles", site / "_static"))
    (site / "book").mkdir()
    head = '<meta charset="utf-8"><link rel="stylesheet" href="../_static/site.css">'
    (site / "book/calculator.html").write_text(head + calculator.markup(), "utf-8")
    return site / "book/calculator.html"


def in_python(command):
    """Deaths per 100,000 in the model that the chapter builds for this command."""
    program, *words = command.split()
    assert program == "vaxbook"
    names = {}
    source = (ROOT / "notebooks/your_population.py").read_text("utf-8")
    for is_parameters, code in _cells(source, edited=False)[:-1]:  # all but the race
        exec(code, names)
        names |= cli._values(cli._parser().parse_args(words)) if is_parameters else {}
    place = names["read_place"]()
    model = names["epidemic"](place).with_reproduction_number(names["reproduction_number"])
    rest = [names[name] for name in ("weekly_supply", "weeks", "horizon_days")]
    campaign = Campaign(model, *rest, names["acceptance"][0])
    rules = old_first, first(young_adults(place)), pro_rata
    return [1e5 * float(simulate(campaign, rule).total("deaths")) for rule in rules]


def shown(page):
    deaths = page.locator("[data-rule]").evaluate_all("rows => rows.map(r => +r.dataset.deaths)")
    return page.locator("pre").inner_text(), deaths


def test_random_settings_give_the_deaths_of_the_python_model(browser, file):
    rng, commands = np.random.default_rng(12), set()
    with visit(browser, file) as page:
        for _ in range(25):
            page.get_by_label("Country").select_option(index=int(rng.integers(187)))
            for slider in page.get_by_role("slider").all():
                least, most, step = (float(slider.get_attribute(k)) for k in ("min", "max", "step"))
                slider.fill(f"{rng.choice(np.arange(least, most + step / 2, step)):.10g}")
            command, deaths = shown(page)
            assert deaths == pytest.approx(in_python(command), rel=2e-3), command
            commands.add(command)
    assert len(commands) == 25


def test_every_control_works_by_keyboard_on_a_phone(browser, file):
    with visit(browser, file, PHONE) as page:
        views = [shown(page)]
        for key in ["ArrowDown", *["ArrowRight"] * 3, "ArrowLeft", "ArrowRight"]:
            page.keyboard.press("Tab")
            page.keyboard.press(key)
            views.append(shown(page))
        assert len({command for command, _ in views}) == len({tuple(d) for _, d in views}) == 7
        assert page.locator("polyline").count() == 3
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
