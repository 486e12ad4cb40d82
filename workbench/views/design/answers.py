"""A view's design answers: each value at once, its bound later, and both as text or as script."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from workbench import digits
from workbench.errors import NoEstimateError
from workbench.estimation.intervals import INTERVAL_KINDS
from workbench.findings import Finding, gravest_first
from workbench.plots.content import Headline, Note, NumberCell, Table
from workbench.prediction.answer import Answer, assembled, bound_text, shown
from workbench.prediction.bounds import TYPED_IN, Bound, safe_bound
from workbench.prediction.cautious import ModelAnswer, across_models
from workbench.prediction.caveats import caveats, checked_findings, extrapolation, fits_to_check
from workbench.prediction.exposure import Exposure
from workbench.prediction.question import Question
from workbench.study.results import Results
from workbench.study.script import call
from workbench.study.settings.common import Confidence
from workbench.views.fit.numbers import WAITING
from workbench.wording import listed

_SHARED = ("load", "geometry", "size", "size_ratio", "flaws_in", "model")  # named once in a script


@dataclass(frozen=True)
class Ask:
    """The question `name` of the `subject`: "material", "test" or "component", as in the script."""

    label: str
    subject: str
    name: str
    given: Mapping[str, Any]
    wording: Callable[[float, str], str] = shown


@dataclass(frozen=True, eq=False)
class Reply:
    """With no `question`, `refusal` says why. `bound` and `checked` are None until they come."""

    ask: Ask
    question: Question | None
    bound: Bound | None = None
    confidence: float = 0.95
    refusal: str = ""
    checked: tuple[Finding, ...] | None = None
    is_compared: bool = False  # whether it is asked of other models too
    models: tuple[ModelAnswer, ...] = ()  # the chosen one and its rivals; () until they come

    @property
    def answer(self) -> Answer | None:
        """What Python gives for the same question; None while a part of it is still to come."""
        if self.question is None or self.bound is None or self.checked is None:
            return None
        found = assembled(self.question, self.bound, self.confidence, self.checked)
        return replace(found, known_models=self.models)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return () if self.question is None else (*(self.checked or ()), *caveats(self.question))

    @property
    def level(self) -> float | None:
        """The confidence of its bound; None where a finding blocks, and the bound is a what-if."""
        return None if any(each.blocks for each in self.findings) else self.confidence

    @property
    def value(self) -> float:
        assert self.question is not None
        return self.question.value()

    @property
    def limit(self) -> float | None:
        return None if self.bound is None else self.bound.value

    @property
    def text(self) -> str:
        return self.worded(self.value) if self.question else "not identified"

    @property
    def headline(self) -> Headline:
        if self.question is None:
            return Headline(self.ask.label, self.text, "")
        if self.limit is None:
            return Headline(self.ask.label, self.text, "no bound" if self.bound else WAITING)
        detail = bound_text(self.worded(self.limit), self.question.side, self.level)
        return Headline(self.ask.label, self.text, detail)

    @property
    def row(self) -> tuple[str | NumberCell, ...]:
        if self.question is None:
            return (self.ask.label, self.text, "", "")
        if self.limit is None:
            return (self.ask.label, self._cell(self.value), "" if self.bound else WAITING, "")
        return (self.ask.label, self._cell(self.value), self._cell(self.limit), self.question.side)

    def worded(self, value: float) -> str:
        assert self.question is not None
        return self.ask.wording(value, self.question.unit)

    def _cell(self, value: float) -> NumberCell:
        return NumberCell(value, self.worded(value))


def replies(
    results: Results,
    asks: Mapping[str, Ask],
    subjects: Mapping[str, Any],
    key: Hashable,
    at_once: Collection[str],
    compared: Collection[str] = (),
) -> dict[str, Reply]:
    """`key` holds every setting that the questions depend on.

    Only those named `at_once` are answered at each slider step. The rest join them later.
    The bounds are worked out in the order of `at_once`. Those that are named in
    `compared` are then asked of the other plausible models.
    """
    options = bound_options(results)

    def unbounded(ask: Ask) -> Reply:
        try:
            question = subjects[ask.subject].question(ask.name, **ask.given)
            question.value()
        except NoEstimateError as error:
            return Reply(ask, None, refusal=str(error))
        if question.is_typed_in:
            return Reply(ask, question, TYPED_IN, checked=())
        return Reply(ask, question)

    def bounded(name: str, reply: Reply) -> Reply:
        if (question := reply.question) is None or reply.bound is not None:
            return reply
        checked = _checked(results, question.duty.exposure)
        bound = results.later(
            ("bound", name, key, *options.values()),
            f"Bound: {question.title.lower()}",
            lambda progress: safe_bound(question, **options, progress=progress),
        )
        if checked is None:  # no bound is shown before it is known whether it can be trusted
            return reply
        return replace(reply, bound=bound, confidence=options["confidence"], checked=checked)

    def with_models(name: str, reply: Reply) -> Reply:
        question, bound = reply.question, reply.bound
        if name not in compared or not question or bound is TYPED_IN:
            return reply
        reply = replace(reply, is_compared=True)
        if not bound:
            return reply
        models = results.later(
            ("models", name, key, *options.values()),
            f"Other models: {question.title.lower()}",
            lambda progress: across_models(question, bound.value, reply.confidence, progress),
        )
        return replace(reply, models=models or ())

    def batch(first: bool) -> dict[str, Reply]:
        return {name: unbounded(ask) for name, ask in asks.items() if (name in at_once) == first}

    found = results.kept(("answers", key), lambda: batch(True))
    if len(found) < len(asks):
        more = results.later(("more answers", key), "More answers", lambda _: batch(False))
        found = found | (more or {})
    for names in (at_once, [name for name in found if name not in at_once]):
        found = found | {name: bounded(name, found[name]) for name in names if name in found}
        found |= {name: with_models(name, found[name]) for name in names if name in found}
    return {name: found[name] for name in asks if name in found}


def _checked(results: Results, exposure: Exposure) -> tuple[Finding, ...] | None:
    """Only the first checks of a fit are slow. Those at other slider values build on them."""
    if results.dragging:
        return None
    fits = tuple(each.population.fit for each in exposure.flaws)
    slow = results.kept(("checked fits", fits), lambda: fits_to_check(exposure))
    first = results.later(("checks", slow), "Checks", lambda _: checked_findings(exposure), "data")
    if first is None:
        return None
    return results.kept(("checks", fits), lambda: checked_findings(exposure))


def bound_options(results: Results) -> dict[str, Any]:
    """A one-sided bound is one end of the study's two-sided intervals."""
    asked, kind = results.study.settings(Confidence), results.interval_kind
    return {
        "confidence": asked.one_sided,
        "kind": kind if kind and INTERVAL_KINDS[kind].limit else None,
        "seed": asked.seed,
    }


def answers_table(
    key: str,
    part: str,
    setting: str,
    found: Iterable[Reply],
    more: Iterable[tuple[str, str | NumberCell]] = (),
) -> Table:
    """`setting` says what was asked, for a reader who does not see the form."""
    found = list(found)
    levels = [reply.level for reply in found if reply.question]
    trusted = bool(levels) and None not in levels
    level = digits.percent(found[0].confidence) if trusted else "What-if"
    columns = ("Answer", "Estimate", f"{level} bound", "Side")
    rows = (*(reply.row for reply in found), *((*row, "", "") for row in more))
    width = 4 if any(r.question and not r.question.is_typed_in for r in found) else 2
    return Table(
        key,
        f"Answers for {part}",
        columns[:width],
        tuple(row[:width] for row in rows),
        f"{setting} Each bound holds by itself. Exported values are in MPa, mm and s.",
    )


def reach_headline(question: Question) -> Headline | None:
    """How far the question lies beyond the tests, in time and in size."""
    beyond = extrapolation(question)
    time, size = beyond.time_factor, beyond.size_factor
    if size is None:
        return None
    in_size = f"size × {digits.number(size, 2)}"
    if time is None:
        return Headline("Against the largest specimen", in_size)
    return Headline("Against the tests", f"time × {digits.number(time, 2)}", in_size)


def reply_notes(found: Iterable[Reply], main: Question) -> list[Note]:
    """Each finding once. The extrapolation is that of the `main` question, and of each life."""
    findings, lives = list(extrapolation(main).findings), []
    at = len(findings)
    for reply in found:
        if (question := reply.question) is None:
            findings.append(Finding("refused", "caution", reply.refusal))
            continue
        findings += reply.findings
        if reply.bound is not None and reply.bound.remark:
            severity: Any = "info" if reply.bound is TYPED_IN else "caution"
            findings.append(Finding("no-bound", severity, reply.bound.remark))
        is_life = question.unit == "s" and question.side == "lower"
        if is_life and 1 < (factor := extrapolation(question).time_factor or 0) < 1e99:
            lives.append(f"“{reply.ask.label}” is {digits.number(factor, 2)} times")
    if lives:
        findings.insert(at, Finding("long-lives", "info", f"{listed(lives)} the longest test."))
    return [Note.of(each) for each in gravest_first(findings)]


def answers_script(results: Results, found: Iterable[Reply]) -> str:
    """Needs the names that `case_script` defines."""
    options = {k: v for k, v in bound_options(results).items() if v not in (0.95, 0)}
    lines = []
    for reply in found:
        ask = reply.ask
        if reply.question is None:
            continue
        given = {name: value for name, value in ask.given.items() if name not in _SHARED}
        shared = ["load=load"] if "load" in ask.given else []
        shared += ["**part"] if ask.subject == "material" and reply.question.depends_on_size else []
        asked = call(f"{ask.subject}.answer", repr(ask.name), *shared, **given, **options)
        lines.append(printed(reply, asked))
    return "\n".join(lines)


def printed(reply: Reply, asked: str) -> str:
    """Script that prints the answer of the call `asked`, and its cautious bound if it has one."""
    if not reply.is_compared:
        return f"print({asked})"
    return f'answer = {asked}\nprint(answer)\nprint("Cautious bound:", answer.cautious_bound())'
