"""Reading NYC Health's files, and the refit."""

from dataclasses import replace

import numpy as np
import pytest

from vaxbook_chapters.chen import fit
from vaxbook_chapters.chen import inputs as chen
from vaxbook_chapters.chen.fit import BURN_IN, misfit, refit
from vaxbook_chapters.chen.model import CASES, CONTACTS, RATIOS, Model, simulate
from vaxbook_chapters.chen.policies import no_vaccine
from vaxbook_lib import scorecard
from vaxbook_lib.inputs import sources
from vaxbook_lib.report.exhibit import printed


def test_the_refit_recovers_a_known_epidemic():
    closeness = 0.5 ** abs(np.subtract.outer(range(5), range(5)))
    pairs = 0.02 * closeness * np.minimum.outer(RATIOS, RATIOS) / RATIOS.max()
    truth = replace(
        Model(), contacts=pairs / RATIOS[:, None], ascertainment=np.linspace(0.05, 0.25, 5)
    )
    run = simulate(truth, np.zeros(84), no_vaccine)
    seen = run.cases[BURN_IN:], run.deaths[BURN_IN:]
    found = refit(Model(), *seen)
    assert misfit(found, *seen) < 1e-7 < misfit(Model(), *seen)
    assert found.ascertainment == pytest.approx(truth.ascertainment, rel=0.01)
    assert found.reproduction_number == pytest.approx(truth.reproduction_number, rel=0.01)
    meetings = RATIOS[:, None] * found.contacts
    assert meetings == pytest.approx(meetings.T)
    assert (found.contacts <= found.contacts.diagonal()[:, None] + 1e-9).all()


def test_the_unstated_values_are_recovered_from_known_totals():
    truth = [Model(transmission_factor=4, seed_infections=s, seed_cases=800) for s in (6000, 2500)]
    static, dynamic = fit._recover(fit._seven_totals(*truth), CONTACTS, seeds=2)
    found = static.transmission_factor, static.seed_infections, dynamic.seed_infections
    assert np.concatenate(found, axis=None) == pytest.approx([4, 6000, 2500], rel=1e-3)


@pytest.mark.parametrize(("doses", "per_head"), [("table_5", "table_6"), ("table_7", "table_8")])
def test_the_printed_rates_imply_the_census_count_that_the_note_gives(doses, per_head):
    tables = scorecard.published("chen", "source")
    implied = 10_000 * printed(tables[doses]["numbers"]["doses"]) / (1_585_873 * RATIOS)
    assert (implied.round() == printed(tables[per_head]["numbers"]["per_10000"])).all(axis=None)


def test_only_the_weighted_misfit_counts_a_small_series_as_much_as_a_large_one():
    nothing = Model(seed_infections=0, seed_cases=0)
    cases, deaths = np.full((3, 5), 10.0), np.full((3, 5), 1.0)
    assert misfit(nothing, cases, deaths) == pytest.approx(1)
    assert misfit(nothing, cases, deaths, weighted=False) == pytest.approx((504 / 9) / 6**2)


@pytest.mark.parametrize("column", ["COVID_CASE_RATE", "CASE_RATE"])
def test_rates_become_counts_under_either_header(tmp_path, column):
    (tmp_path / "by-age").mkdir()
    text = f"AGE_GROUP,{column},DEATH_RATE\na,1000,\n" + "b,1000,100\n" * 4 + "Citywide,5,5\n"
    (tmp_path / "by-age/2020-04-01.csv").write_text(text, encoding="utf-8-sig")
    counts = chen.reported_by(tmp_path, "2020-04-01")
    assert counts["cases"].to_numpy() == pytest.approx(chen.CITY_POPULATION * RATIOS / 100)
    assert counts["deaths"].to_numpy() == pytest.approx([0, *counts["cases"].iloc[1:] / 10])


@pytest.mark.skipif(not sources.present("nychealth"), reason="needs NYC Health's files")
def test_the_source_files_agree_with_each_other_and_with_table_2():
    folder = sources.path("nychealth/case-hosp-death.csv").parent
    assert chen.reported_by(folder, "2020-06-17")["cases"].round().tolist() == CASES.tolist()
    later = chen.reported_by(folder, "2020-06-17")["deaths"].round().tolist()
    assert later[1:] == [678, 4019, 4309, 8583]
    cases, deaths = chen.cumulative_by_age(folder)
    assert cases.shape == deaths.shape == (75, 5)
    assert [cases[-1].sum(), deaths[-1].sum()] == pytest.approx(
        chen.citywide(folder).sum().tolist(), rel=0.03
    )
