"""How statuses and verdicts follow from checks, and whether they are as expected."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from vaxbook_lib.errors import UserError
from vaxbook_lib.inputs import sources
from vaxbook_lib.paths import ROOT, write_whole

PUBLISHED = ROOT / "data" / "published"

# Each status, with the colour behind its white text.
STATUSES = {
    "matches": "#00704F",
    "agrees": "#00629B",
    "differs": "#B04A00",
    "redrawn": "#5F6368",
    "unavailable": "#8A4A72",
}

VERDICTS = {"holds": "#00704F", "holds_if": "#00629B", "fails": "#B04A00", "open": "#5F6368"}

# Why an exhibit differs, in a reader's words.
CAUSES = {
    "misprint": "the paper disagrees with itself",
    "unstated": "an unstated value or convention",
    "local_optimum": "a local optimum",
    "near_tie": "a near tie",
    "overstated": "says more than the model shows",
    "unexplained": "unexplained",
}

Card = dict[str, Any]  # the content of a scorecard.json


def _document(chapter: str) -> dict[str, Any]:
    path = PUBLISHED / f"{chapter}.yml"
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), loader) if path.exists() else {}


def _entries(chapter: str, part: str, inputs: str) -> dict[str, dict[str, Any]]:
    entries = _document(chapter).get(part, {})
    for entry in entries.values():
        for key in ("kind", "expect", "note", "cause", "same_as", "changes"):
            if isinstance(entry.get(key), dict):
                entry[key] = entry[key].get(inputs)
    return entries


def published(chapter: str, inputs: str) -> dict[str, dict[str, Any]]:
    """A chapter's exhibits as data/published describes them, for one set of inputs."""
    exhibits = _entries(chapter, "exhibits", inputs)
    for entry in exhibits.values():
        if (dataset := entry.get("needs")) and not (
            inputs == "source" and sources.present(dataset)
        ):
            note = f"This needs source inputs and the dataset {dataset}: run vaxbook data fetch."
            entry |= {"kind": "unavailable", "expect": "unavailable", "note": note, "absent": True}
        if name := entry.get("same_as"):
            title = f"“{exhibits[name]['title']}”" if name.startswith("text") else label(name)
            entry |= {key: exhibits[name].get(key) for key in ("cause", "changes")}
            entry["same_as_title"] = title
    return exhibits


def _claims(chapter: str, inputs: str) -> dict[str, dict[str, Any]]:
    return _entries(chapter, "claims", inputs)


def _judge(
    name: str,
    entry: Mapping[str, Any],
    as_stated: Mapping[str, Any],
    more_widely: Mapping[str, Any],
    note: str,
    on_source: Mapping[str, Any] | None,
) -> dict[str, Any]:
    if not as_stated:
        raise ValueError(f"{name}: a verdict needs a check")
    evidence = [
        {"what": what, "as_stated": checks is as_stated, "ok": None if ok is None else bool(ok)}
        for checks in (as_stated, more_widely)
        for what, ok in checks.items()
    ]
    stated, wider = ([c["ok"] for c in evidence if c["as_stated"] is s] for s in (True, False))
    verdict = "holds_if" if False in wider else "holds"
    verdict = "fails" if False in stated else "open" if None in stated else verdict
    note = " ".join((note or entry.get("note") or "").split())
    if on_source and verdict != on_source["verdict"]:  # stand-in inputs overturn no verdict
        stored = f"“{on_source['verdict'].replace('_', ' ')}”: {on_source['note']}".rstrip(": ")
        verdict, note = "open", f"Stand-ins cannot settle this. The source run says {stored}"
    if verdict != "holds" and not note:
        raise ValueError(f"{name}: the verdict {verdict} needs a note")
    claim = {"id": name, "claim": " ".join(entry["claim"].split()), "verdict": verdict}
    return claim | {"note": note, "exhibits": entry["exhibits"], "evidence": evidence}


def _source_run(chapter: str) -> dict[str, Any]:
    path = PUBLISHED / f"{chapter}.source.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _as_source_run(card: Card) -> dict[str, dict[str, Any]]:
    def rounded(value: Any) -> Any:
        return float(f"{value:.6g}") if isinstance(value, float) else value

    return {
        "claims": {c["id"]: {key: c[key] for key in ("verdict", "note")} for c in card["claims"]},
        "exhibits": {
            e["id"]: {
                "status": e["status"],
                "checks": {c["what"]: [rounded(c["ours"]), c["ok"]] for c in e["checks"]},
            }
            for e in card["exhibits"]
        },
    }


def status(checks: list[dict[str, Any]], kind: str | None) -> str:
    """Compute an exhibit's status. A claim is a check with no tolerance."""
    if failed := [check for check in checks if not check["ok"]]:
        return "unavailable" if all(check.get("ok_on_source") for check in failed) else "differs"
    if kind:
        return kind
    if not checks:
        raise ValueError("an exhibit needs a check, or a `kind` in data/published")
    return "matches" if any(check["tolerance"] is not None for check in checks) else "agrees"


def label(exhibit: str) -> str:
    """The paper's name for an exhibit: `fig_ec1` is Figure EC.1."""
    kind, _, number = exhibit.partition("_")
    if kind == "text":
        return "In the text"
    number = number[:-1].upper() + number[-1:] if number[:1].isalpha() else number
    return f"{'Figure' if kind == 'fig' else kind.title()} {number.replace('EC', 'EC.')}"


def anchor(chapter: str, exhibit: str) -> str:
    """The id of an exhibit in its chapter's page."""
    return f"{chapter}-{exhibit}".replace("_", "-")


def badge(word: str) -> str:
    """A status or verdict as a coloured label, styled in place so that JupyterLab shows it too."""
    colour = (STATUSES | VERDICTS).get(word, STATUSES["redrawn"])
    look = f"background:{colour};color:#fff;border-radius:.6em;padding:.1em .55em;font-size:.85em"
    text = word.replace("holds_if", "holds if")
    return f'<span class="vax-badge" style="{look};white-space:nowrap">{text}</span>'


def count(cards: Iterable[Card]) -> Counter[str]:
    """How many exhibits have each status."""
    return Counter(exhibit["status"] for card in cards for exhibit in card["exhibits"])


def failed_checks(card: Card) -> dict[str, list[Any]]:
    """The paper's value, ours and the tolerance of each check that fails."""
    return {
        f"{exhibit['id']}: {check['what']}": [check["paper"], check["ours"], check["tolerance"]]
        for exhibit in card["exhibits"]
        for check in exhibit["checks"]
        if check["ok"] is False
    }


def _pinned(chapter: str) -> dict[str, dict[str, list[Any]]]:
    path = PUBLISHED / f"{chapter}.gaps.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def pin(path: Path) -> Path:
    """Record a scorecard's failed checks as the known differences of its chapter.

    For a chapter with `stand_ins`, a run on source inputs is also stored, to be shown beside them.
    """
    try:
        card = json.loads(path.read_text(encoding="utf-8"))
        gaps = _pinned(card["chapter"]) | {card["inputs"]: failed_checks(card)}
    except (ValueError, KeyError, TypeError):
        raise UserError(f"{path} is not a scorecard.json of `vaxbook run`") from None
    if card["altered"] or len(card["exhibits"]) < len(published(card["chapter"], card["inputs"])):
        raise UserError(f"{path} must come from a full run at the default parameters")
    if card["inputs"] == "source" and _document(card["chapter"]).get("stand_ins"):
        stored = _as_source_run({"claims": []} | card)
        _write_by_lines(PUBLISHED / f"{card['chapter']}.source.json", stored)
    target = PUBLISHED / f"{card['chapter']}.gaps.json"
    _write_by_lines(target, gaps)
    return target


def _write_by_lines(target: Path, parts: Mapping[str, Mapping[str, Any]]) -> None:
    blocks = [
        f'"{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(item)}" for key, item in items.items())
        + "\n}"
        for part, items in sorted(parts.items())
    ]
    write_whole(target, "{" + ",\n".join(blocks) + "}\n")  # one item a line, for diffs


def surprises(card: Card) -> list[str]:
    """List each way in which a full run departs from what data/published expects."""
    if card["altered"]:
        return []
    statuses = {exhibit["id"]: exhibit["status"] for exhibit in card["exhibits"]}
    expected = published(card["chapter"], card["inputs"])
    absent = tuple(f"{name}:" for name, entry in expected.items() if entry.get("absent"))
    found = [
        f"{name}: expected {entry['expect']}, got {statuses.get(name, 'no exhibit')}"
        for name, entry in expected.items()
        if statuses.get(name) != entry["expect"]
    ]
    verdicts = {claim["id"]: claim["verdict"] for claim in card.get("claims", [])}
    found += [
        f"claim {name}: expected {entry['expect']}, got {verdicts.get(name, 'no verdict')}"
        for name, entry in _claims(card["chapter"], card["inputs"]).items()
        if verdicts.get(name) != entry["expect"]
    ]
    if card["inputs"] == "source" and (stored := _source_run(card["chapter"])):
        for exhibit in card["exhibits"]:
            then = stored["exhibits"].get(exhibit["id"], {}).get("checks", {})
            found += [
                f"{exhibit['id']}: {what}: not as in the stored run on source inputs"
                for what, ours, ok in ((c["what"], c["ours"], c["ok"]) for c in exhibit["checks"])
                if what not in then or then[what][1] != ok or not _same(then[what][0], ours, 0.01)
            ]
    known, failed = _pinned(card["chapter"]).get(card["inputs"], {}), failed_checks(card)
    gone = [what for what in known if not what.startswith(absent) and what not in failed]
    found += [f"{what}: a known difference has gone" for what in gone]
    for what, (paper, ours, _) in failed.items():
        if what not in known:
            found.append(f"{what}: new difference (paper {paper}, ours {ours})")
        elif not (_same(known[what][0], paper, 1e-9) and _same(known[what][1], ours, 0.01)):
            found.append(f"{what}: (paper, ours) moved from {known[what][:2]} to {[paper, ours]}")
    return [f"{card['chapter']} {line}" for line in found]


def _same(before: Any, now: Any, relative: float) -> bool:
    if isinstance(before, int | float) and isinstance(now, int | float):
        return math.isclose(before, now, rel_tol=relative, abs_tol=1e-7)
    return bool(before == now)
