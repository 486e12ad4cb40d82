"""Text to a grid of cells: finding the separator, and splitting by it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from workbench.errors import InputError
from workbench.reading import limits
from workbench.reading.account import Account
from workbench.reading.grids.grid import Grid
from workbench.reading.headers import understand
from workbench.reading.numbers import certain_marks, is_number, typed_text
from workbench.reading.options import SEPARATOR_NAMES, SEPARATORS
from workbench.reading.units import usual_unit
from workbench.reading.words import is_spread

_SAMPLE_LINES = 300
_LONG_LINES = 5000
_LONGEST_LINE = 100_000
_ONE_DIGIT = str.maketrans("23456789", "1" * 8)
# What is left when a line is split by the wrong separator: "47;30", "20,".
_GLUED = re.compile(r"^[-+\d.]+[,;\t|]|[,;\t|][-+\d.]+$|^[\d.]+\s+[\d.]+$|[;|\t]\d|[,;]$")
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [\[(][^\])]*[\])])?)')
# Before 3.1, pandas may miss a number's last digit unless it is asked not to.
_EXACT_FLOATS = {"float_precision": "round_trip"} if pd.__version__.startswith("3.0") else {}


def split_text(source: str, text: str, separator: str | None, account: Account) -> Grid:
    text = text.rstrip("\n")
    limits.check_shape(source, count := text.count("\n") + 1, 1)
    data = np.frombuffer(f"\n{text}\n".encode("ascii", "replace"), dtype=np.uint8)
    if np.diff(np.flatnonzero(data == ord("\n"))).max() - 1 > _LONGEST_LINE:
        raise InputError(
            f"{source} has a line of more than {_LONGEST_LINE:,} characters, so it is no table. "
            "Write one specimen on each line."
        )
    if declared := re.match(r'"?sep=([,;|\t])"?[,;]*$', text, re.IGNORECASE | re.MULTILINE):
        text = text[declared.end() :]
        separator = separator or SEPARATOR_NAMES[declared[1]]
    head = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    tail = text.rsplit("\n", min(100, count - len(head)))[1:]
    separator = separator or _find_separator([line for line in head if line.strip()], tail)
    account.detected["separator"] = separator
    is_long = count > _LONG_LINES and separator != "space"
    tidy = _with_tidy_rest(_split(source, head, separator), text, count) if is_long else None
    return tidy or _split(source, text.split("\n"), separator)


def _with_tidy_rest(head: Grid, text: str, count: int) -> Grid | None:
    """The whole file, if pandas, which is much quicker, can read it on as its head ends."""
    numeric = head.numbers[-100:].any(axis=0) & (head.numbers == head.filled)[-100:].all(axis=0)
    has_words = (head.filled & ~head.numbers)[:, numeric].any(axis=1)
    first = np.flatnonzero(has_words).max(initial=-1) + 1
    texts = [typed_text(cells) for cells in head.cells[first:, numeric].T]
    marks = certain_marks(texts) or ({"."} if head.separator == "," else set())
    if len(marks) != 1 or (head.lengths[first:] != len(numeric)).any():
        return None
    numeric[numeric] = [not re.search(r"^0\d", column, re.MULTILINE) for column in texts]  # codes
    limits.check_shape(head.source, count, len(numeric))
    try:
        frame = pd.read_csv(
            io.BytesIO(text.split("\n", first)[-1].encode()),
            sep=SEPARATORS[head.separator or ","] or "\x1a",  # which decoding has removed
            decimal=marks.pop(),
            header=None,
            dtype=dict(enumerate(float if is_numeric else object for is_numeric in numeric)),
            skipinitialspace=True,
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=dict.fromkeys(np.flatnonzero(numeric).tolist(), ("",)),
            **_EXACT_FLOATS,
        )
        columns = [
            cells.to_numpy()
            if is_numeric
            else np.array(list(map(str.strip, cells.tolist())), object)
            for is_numeric, (_, cells) in zip(numeric, frame.items(), strict=True)
        ]
    except (ValueError, TypeError):
        return None
    if len(head.cells) != _SAMPLE_LINES or len(frame) != count - first:
        return None  # a quoted cell has a line break
    lengths = np.concatenate([head.lengths[:first], np.full(len(frame), len(numeric))])
    return replace(head, cells=head.cells[:first], lengths=lengths, tidy=tuple(columns))


def _split(source: str, lines: list[str], separator: str) -> Grid:
    if separator == "space":
        rows = _aligned_rows(lines)
    elif separator == "none":
        rows = (_fields(line, separator) for line in lines)
    else:
        rows = _quoted_rows(source, lines, SEPARATORS[separator])
    flat, lengths = list[str](), []
    for row in rows:
        flat += row
        lengths.append(len(row))
        if len(flat) > limits.MAX_CELLS:
            limits.check_shape(source, len(lengths), max(lengths))
    return Grid.of(source, list(map(str.strip, flat)), lengths, separator=separator)


def _quoted_rows(source: str, lines: list[str], mark: str) -> Iterator[list[str]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=mark, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            # A cell may hold a line break, but not whole rows of the table.
            if reader.line_num > done + 1 and any(
                is_number(piece.strip())
                for cell in row
                for line in cell.split("\n")[1:]
                if mark in line or len(row) == 1
                for piece in line.split(mark)
            ):
                raise csv.Error
            done = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f'{source}, row {done + 1}: a quotation mark (") is not closed, and swallows the '
            "rows below. Close it or remove it."
        ) from None


def _words(line: str) -> list[str]:
    if '"' in line or "[" in line or "(" in line:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    return line.split()


def _aligned_rows(lines: list[str]) -> Iterator[list[str]]:
    """Columns set off by spaces. Where a cell has a space of its own, wider gaps decide."""
    widths = Counter(len(_words(line)) for line in lines[-_SAMPLE_LINES:] if line.strip())
    usual = widths.most_common(1)[0][0] if widths else 1
    first = next((line for line in reversed(lines) if len(_words(line)) == usual), "")
    if 1 < len(wide := _at_wide_gaps(first)) < usual and not any(
        " " in cell and all(map(is_number, cell.split())) for cell in wide
    ):
        usual = len(wide)
    for line in lines:
        row = _words(line.lstrip("#% ") if line.startswith(("# ", "% ")) else line)
        if len(row) > usual and len(wide := _at_wide_gaps(line)) == usual:
            row = wide
        yield row[: limits.MAX_COLUMNS + 1]


def _at_wide_gaps(line: str) -> list[str]:
    return re.split(r"\s{2,}|\t", line.strip())


def _fields(line: str, separator: str) -> list[str]:
    mark = SEPARATORS[separator]
    if mark == " ":
        return _words(line)
    if mark == "":
        return [line.strip().strip('"')]
    return [
        cell.strip() for cell in next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    ]


def _is_data(line: str, separator: str) -> bool:
    if SEPARATORS[separator] not in line:
        return False
    fields = _fields(line, separator)
    numbers = [is_number(cell) for cell in fields[:40]]
    return (
        (len(fields) > 1 or separator == "none")
        and any(numbers)
        and not any(
            _GLUED.search(cell[:100]) and f'"{cell}"' not in line
            for cell, number in zip(fields, numbers, strict=False)
            if not number
        )
    )


def _find_separator(head: list[str], tail: list[str]) -> str:
    """The separator that leaves the most lines with clean numbers."""
    order = ("tab", ";", "|", ",", "space", "none")
    # Lines that differ only in their digits count alike.
    forms = Counter("\n".join(head + tail).translate(_ONE_DIGIT).split("\n"))
    scores = {name: sum(n for line, n in forms.items() if _is_data(line, name)) for name in order}
    # A header that names the strength and something else is worth more than any count.
    for name in order[:4]:
        if scores[name] >= max(1, 0.5 * max(scores[other] for other in order[:4])):
            for line in head:
                names = {understand(cell).name for cell in _fields(line, name)[:40]} - {""}
                if len(names) > 1 and names & {"stress", "load"}:
                    return name
    best = max(scores.values())
    if best == 0:
        return next(
            (name for name in order[:4] if any(SEPARATORS[name] in x for x in head)), "none"
        )
    good = [name for name in order if scores[name] >= 0.8 * best]
    if good[0] in (",", "space") and "none" in good and _is_one_column(head, good[0]):
        return "none"
    return good[0]


def _is_one_column(lines: list[str], rival: str) -> bool:
    """Whether lines like "705,47" or "1 250" hold one number each, or two."""
    first = next((i for i, line in enumerate(lines) if _is_data(line, "none")), 0)
    rows = [_fields(line, rival) for line in lines[first:] if _is_data(line, "none")]
    if len({len(row) for row in rows}) > 1:
        return True
    if rows and usual_unit(rows[0][-1]) and not is_number(rows[0][-1]):
        return True
    if first and rows:
        header = _fields(lines[first - 1], rival)
        is_one_name = understand(lines[first - 1].strip()).name and not is_spread(header[-1])
        return bool(is_one_name) or len(header) != len(rows[0])
    numbered = len(rows) > 2 and all(
        a[0].isdecimal() and b[0].isdecimal() and int(b[0]) == int(a[0]) + 1
        for a, b in pairwise(rows)
    )
    if rival == "space":
        return not numbered and all("," in row[-1] for row in rows)
    return not numbered and not any("." in row[-1] for row in rows)
