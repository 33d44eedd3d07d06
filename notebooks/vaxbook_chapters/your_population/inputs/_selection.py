"""Step 2, select rows: from the options to the rows of one table, in a file that may hold many."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from ._words import names_of, says, says_only
from .cells import _by_numbers, band, is_number, is_total
from .grid import Grid, Row
from .names import fold, listing, matching, quote
from .options import Options
from .tables import PLACE, Choice, _estimates, columns_named

YEAR = f"{names_of('year')}|time(period)?|referencedate.*"
BLANK = "(blank)"  # stands for an empty cell in a parameter
MOST_ROWS = 200_000  # held at once, after the parameters have picked theirs
Parts = dict[str, np.ndarray]  # the counts of each of several tables, by its name


def select_rows(grid: Grid, header: Row, options: Options) -> "Table":
    """Read every option that picks rows, and return the rows that they pick."""
    parameter = f"{grid.parameter}_where"
    where, choices = getattr(options, parameter).strip("; "), []
    for clause in filter(None, re.split(r";+(?=[^;]*=)", where)):
        name, _, value = map(str.strip, clause.partition("="))
        if not value:
            raise grid.error(f"write {parameter} like 'NAME=Ohio;SEX=0', not {quote(clause)}.")
        choices.append(Choice(parameter, value, find_columns(grid, header, parameter, name)[:1]))
    overruled = {choice.columns[0] for choice in choices}
    cells = {(i, row.at(i)) for row in grid.head() if row.line > header.line for i in row.filled}
    usable = {i for i, _ in cells} - {i for i, text in cells if (b := band(text)) and b.last}

    def add(parameter: str, wanted: str, pattern: str, *defaults: str) -> None:
        columns = [i for i in columns_named(header, pattern) if i in usable]
        if overruled.isdisjoint(columns):
            choices.append(Choice(parameter, wanted, columns, *defaults))

    if grid.parameter == "contacts":
        add("country", options.country, PLACE.removeprefix("location|"))
        add("setting", options.setting, "setting", "overall|all")
        location = "locationcontact|contactlocation|location"
        add("location", options.location, location, "all", "home work school others?")
    else:
        add("population_country", options.population_country or options.country, f"{PLACE}|name")
        add("year", str(options.year or ""), YEAR)
        add("variant", options.variant, "variant")
    return Table(grid, header, choices, where)


def meant(wanted: str, names: Sequence[str]) -> list[str]:
    """Return the names that `wanted` stands for: whole, joined by +, by their year, or in part."""
    if same := [name for name in names if (name or BLANK).casefold() == wanted.casefold()]:
        return same
    if "+" in wanted.strip("+"):
        parts = [meant(part.strip(), names) for part in wanted.split("+")]
        return [name for part in parts for name in part] if all(parts) else []
    if re.fullmatch(r"\d{4}", wanted):
        return [name for name in names if wanted in re.findall(r"\d+", name)]
    return matching(wanted, names) or [n for n in names if matching(wanted, n.split(": "))]


def find_columns(grid: Grid, header: Row, parameter: str, wanted: str) -> list[int]:
    """Return the columns that a parameter names, or numbers from 1."""
    names = [name or str(i + 1) for i, name in enumerate(header.cells)]
    numbers = [i for i in range(len(names)) if str(i + 1) == wanted.strip()]
    found = meant(wanted.strip(), names)
    if columns := [i for i, name in enumerate(names) if name in found] or numbers:
        return columns
    if "+" in wanted.strip("+"):
        return [i for p in wanted.split("+") for i in find_columns(grid, header, parameter, p)]
    offer = f"In {parameter}, name one of {listing(names, wanted)}."
    raise grid.error(f"no column {quote(wanted)}. {offer}")


def column_name(header: Row, column: int) -> str:
    """Return a name by which a parameter finds a column: its own if that will do, or its number."""
    name = header.at(column)
    usable = re.fullmatch(r"\w[^=;]*", name) and len(meant(name, header.cells)) == 1
    return name if usable else str(column + 1)


def topic(parameter: str) -> str:
    """Return the topic under which the report gives a choice: "Country", "Year", "Where"..."""
    return parameter.rpartition("_")[2].capitalize()


def key(row: Row, ages: Sequence[int], others: Sequence[int] = ()) -> tuple[object, ...]:
    """Return what tells a row from others: its ages, however written, and some other cells."""
    bands = [_by_numbers(row.at(i)) or row.at(i).casefold() for i in ages]
    return (*bands, *(row.at(i).casefold() for i in others))


class Table:
    """The rows below a header that the choices pick, without notes, from one pass over the file.

    A doubt does not stop the reading. It goes on with an example, so one message settles them all.
    """

    def __init__(self, grid: Grid, header: Row, choices: Sequence[Choice], where: str = "") -> None:
        self.grid, self.header, self.choices, self.where = grid, header, choices, where
        self.doubts: list[str] = []
        self.examples: dict[str, str] = {}
        self.added: list[int] = []  # columns whose remaining names are to be added up
        given = [choice for choice in choices if choice.wanted and choice.columns]
        below: Iterable[Row] = (row for row in grid.rows() if row.line > header.line)
        for choice in given:
            below = self._possible(choice, below)
        if len(rows := list(islice(below, MOST_ROWS))) == MOST_ROWS:
            self.doubts.append(f"too many rows. Pick some with {grid.parameter}_where.")
        if notes := {row.line: row.first for row in rows if not row._is_data}:
            grid._note("Skipped", f"Notes: {listing(notes.values())}.")
        self.rows = [row for row in rows if row.line not in notes]
        if not any(row.has_number for row in self.rows):
            raise grid.error("no numbers below the header.", header.line)
        for choice in given:
            self._pick(choice)

    def names(self, *columns: int) -> list[str]:
        """Return the different texts in some columns."""
        return list(dict.fromkeys(row.at(i) for i in columns for row in self.rows))

    def _possible(self, choice: Choice, rows: Iterable[Row]) -> Iterator[Row]:
        """Pass on the rows that a choice may mean, judging each name once."""
        spellings = {choice.wanted, *map(str.strip, choice.wanted.split("+"))}
        verdicts: dict[tuple[str, ...], bool] = {}
        for row in rows:
            names = tuple(map(row.at, choice.columns))
            if names not in verdicts and row._is_data:
                verdicts[names] = any(meant(spelling, names) for spelling in spellings)
            if verdicts.get(names):
                yield row
        self._required(choice, list(dict.fromkeys(name for names in verdicts for name in names)))

    def _required(self, choice: Choice, names: list[str]) -> list[str]:
        if chosen := meant(choice.wanted, names):
            return chosen
        offer = f"Set {choice.parameter} to one of {listing(filter(None, names), choice.wanted)}."
        raise self.grid.error(f"no rows for {quote(choice.wanted)}. {offer}")

    def _pick(self, choice: Choice) -> None:
        """Keep the rows that the user asks for."""
        names = self.names(*choice.columns)
        self._keep(choice, chosen := self._required(choice, names))
        others = sorted({*names} - {*self.names(*choice.columns)})
        if topic(choice.parameter) == "Country" and (alike := matching(choice.wanted, others)):
            advice = f"{listing(alike)} also matches. To take it, set {choice.parameter}."
            self.grid._note("Warning", f"The place is {quote(chosen[0])}, but {advice}")

    def _keep(self, choice: Choice, chosen: list[str]) -> None:
        """Keep the rows that have one of the chosen names, and note it for the report."""
        self.rows = [r for r in self.rows if any(r.at(i) in chosen for i in choice.columns)]
        finding = " + ".join({fold(name): name for name in chosen}.values())
        if topic(choice.parameter) == "Where":
            finding = f"{self.header.at(choice.columns[0]) or 'No name'}: {finding}."
        self.grid._note(topic(choice.parameter), finding)
        if "+" in choice.wanted or not choice.wanted:
            self.added += choice.columns

    def narrow(self, ages: Sequence[int], counts: Sequence[int]) -> None:
        """Settle each column that repeats the ages, until one table is left."""
        left = range(counts[0] if self.names(*ages) != [""] else 0)  # these need no name
        columns = sorted({*self.header.filled, *left} - {*ages, *counts}, key=self._rank)
        for choice in (c for c in self.choices if c.wanted and not c.columns):
            holding = (i for i in columns if meant(choice.wanted, self.names(i)))
            if found := [i for i in holding if self._splits(i, ages)]:
                self._pick(choice._replace(columns=found[:1]))
        for column in columns:
            if self._splits(column, ages) or (self._open(column) and len(self.names(column)) == 1):
                self.settle(column, ages, counts[:5])
        self.check()

    def _rank(self, column: int) -> tuple[int, ...]:
        """Put names before their codes, and flags, which are often blank, last."""
        texts = [row.at(column) for row in self.rows[:500]]
        known = self._open(column) or says(self.header.at(column), "sex")
        return 10 * texts.count("") > len(texts), not known, is_number(texts[0]), column

    def _open(self, column: int) -> Choice | None:
        """Return the choice that belongs to a column, if the user has not made it."""
        return next((c for c in self.choices if c.columns[:1] == [column] and not c.wanted), None)

    def _aged(self, ages: Sequence[int]) -> list[Row]:
        return [row for row in self.rows if all(_by_numbers(row.at(i)) for i in ages)] or self.rows

    def _splits(self, column: int, ages: Sequence[int]) -> bool:
        """Say whether a column varies within an age, and has about a value for each table."""
        rows = self._aged(ages)
        tables = max(Counter(key(row, ages) for row in rows).values())
        if not 1 < len({row.at(column).casefold() for row in rows}) < 2 * tables:
            return False
        without = {key(row, ages, self.added) for row in rows}
        return len({key(row, ages, [*self.added, column]) for row in rows}) > len(without)

    def settle(self, column: int, ages: Sequence[int] = (), counts: Sequence[int] = ()) -> None:
        """Keep the rows of a column's default, or those that count everyone once; or else ask."""
        parts = _parts(self._aged(ages), column, ages, counts)
        choice = self._open(column)
        dated = len(parts) > 1 and not all(map(str.isdigit, parts))  # a year has several quarters
        if choice and not (choice.parameter == "year" and dated):
            chosen = _by_default(choice, list(parts))
        else:
            choice = Choice(f"{self.grid.parameter}_where", "", [column])
            chosen = everyone(parts, of_sexes=says(self.header.at(column), "sex"))
            if self.grid.parameter == "contacts" and len(chosen) > 1:
                chosen = []  # the sexes' contacts are means, which do not add
        name = column_name(self.header, column)
        problem = f"several tables, by column {quote(name)}."
        chosen = chosen or self.ask(problem, choice.parameter, parts, name)
        self._keep(choice._replace(columns=[column]), chosen)

    def ask(self, problem: str, parameter: str, parts: Parts, column: str = "") -> list[str]:
        """Record a doubt, with words that would settle it, and return the names in these words."""
        chosen = [largest := max(parts, key=lambda name: parts[name].sum())]
        likely = "looks like their total" if sum_of_others(parts) else "may be only one part"
        caution = f"{quote(largest)} {likely}. To add names that do not overlap, use +."
        if _is_part(largest) and sum(map(_is_part, parts)) > 1:  # a total would be larger
            chosen = list(parts)
            caution = "They look like parts of one whole, so the example adds them with +."
        example = "+".join(name or BLANK for name in chosen)
        offer = f"Set {parameter} to one of {listing(parts)}."
        if topic(parameter) == "Where":
            example = self.where = f"{self.where};{column}={example.replace(';', ' ')}".lstrip(";")
            offer = f"Choose among {listing(parts)} with {parameter}."
        may_add = topic(parameter) in ("Where", "Column")
        self.doubts.append(f"{problem} {offer} {caution}" if may_add else f"{problem} {offer}")
        self.examples[parameter] = "".join(c if c.isprintable() else " " for c in example)
        return chosen

    def check(self) -> None:
        """Refuse rows that run past the header, and stop at any doubts."""
        for row in self.rows:
            if len(row.cells) > len(self.header.cells) and is_number(row.cells[-1]):
                problem = "a number beyond the last column name. Quote numbers that hold commas."
                raise self.grid.error(problem, row.line, len(row.cells) - 1)
        if words := [word for pair in self.examples.items() for word in ("-p", *pair)]:
            self.doubts.append(f"For example, add: {shlex.join(words)}")
        if self.doubts:
            raise self.grid.error("\n".join(self.doubts))


def _parts(rows: list[Row], column: int, ages: Sequence[int], counts: Sequence[int]) -> Parts:
    """For each name in a column, add up its counts at each age."""
    places = {age: k for k, age in enumerate({key(row, ages) for row in rows})}
    values = np.nan_to_num(_estimates(row.at(i) for row in rows for i in counts))
    parts: Parts = defaultdict(lambda: np.zeros((len(places), len(counts))))
    for row, numbers in zip(rows, values.reshape(len(rows), len(counts)), strict=True):
        parts[row.at(column)][places[key(row, ages)]] += numbers
    return parts


def _by_default(choice: Choice, names: list[str]) -> list[str]:
    """Return the names that a choice takes when it is not made, as `Choice` describes."""
    named = [name for name in names if name and (choice.whole or not is_total(name))] or names
    if whole := [name for name in named if choice.whole and re.fullmatch(choice.whole, fold(name))]:
        return whole
    kinds, parts = {*map(fold, named)}, choice.parts.split()
    has_parts = all(any(re.fullmatch(part, kind) for kind in kinds) for part in parts)
    return named if len(kinds) == 1 or (has_parts and len(parts) == len(kinds)) else []


def everyone(parts: Parts, of_sexes: bool = False) -> list[str]:
    """Return the names that are known to count everyone once: the total, or the sexes."""
    names = sorted(parts, key=lambda name: -parts[name].sum())
    totals = [n for n in names if is_total(n) or (of_sexes and re.search(r"(?i)^_?t$|persons$", n))]
    if len({*map(fold, totals)}) == 1:
        return totals
    two_sexes = len({fold(name) for name in names if is_sex(name)}) == 2
    if two_sexes and all(map(is_sex, names[:2])):  # there is no total, which would be larger
        return names
    if of_sexes and len(names) == 2 and parts[names[1]].sum() > 0.7 * parts[names[0]].sum():
        return names  # unlike a total and one sex
    return sum_of_others(parts) if of_sexes or two_sexes else []


def sum_of_others(parts: Parts) -> list[str]:
    """Return the name, if there is one, whose counts add up the others' at every age."""
    largest = max(parts, key=lambda name: parts[name].sum())
    gap = np.abs(2 * parts[largest] - sum(parts.values())).sum()
    adds_up = len(parts) > 2 and gap < 0.005 * parts[largest].sum()
    return [largest] if adds_up and not _is_part(largest) else []


def _is_part(name: str) -> bool:
    return says(name, "part") and not says(name, "total")


def is_sex(name: str) -> bool:
    """Say whether a name is like "Number of men" or "Men: 2020", and unlike "Married men"."""
    words = ("male", "female", "count", "total", "filler", "joining", "over", "thousands")
    pieces = re.sub(r"(?i)\bpop(?=male|female)|(thousand|million)s?", "", name).split(": ")
    return any(says(p, "male") != says(p, "female") and says_only(p, *words) for p in pieces)
