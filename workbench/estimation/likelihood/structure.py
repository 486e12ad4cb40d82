"""Which parameters the data speak of, at each temperature, and which are shared or fixed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.choices import Choices
from workbench.estimation.likelihood.terms import Terms, terms_of
from workbench.estimation.quantities import SCALES, is_exponent
from workbench.estimation.sample import (
    CYCLIC,
    DYNAMIC,
    INERT,
    LOAD_UP,
    RUNOUT,
    STATIC,
    Sample,
)
from workbench.estimation.series import rate_levels, ratio_levels, series_of
from workbench.estimation.weibull import NO_FRACTURES
from workbench.model.growth import Law
from workbench.model.laws import LAWS
from workbench.reading.schema import TESTS
from workbench.wording import counted, listed

Form = Literal["strength", "asymptotic", "full"]


class OneStressError(NoEstimateError):
    """The tests give only the distribution of the life at their one stress."""


class OneLifeError(NoEstimateError):
    """The tests give only the distribution of the stress that lasts their one life."""


@dataclass(frozen=True, eq=False)
class Level:
    """The specimens of one temperature. `names` maps each parameter that it has to its full name.

    The keys are `m`, `sigma_theta` and the law's parameters; in the asymptotic form
    `log10_product` stands in for the scale and B.
    """

    label: str
    sample: Sample
    form: Form
    names: dict[str, str]
    survival_factor: bool = False

    def has_growth(self, law: Law) -> bool:
        """Whether it has all the parameters of the law, or their product."""
        needed = {each.name for each in (law.exponent, *law.extras) if not each.optional}
        has_constant = law.constant.name in self.names or "log10_product" in self.names
        return has_constant and needed <= self.names.keys()

    @cached_property
    def terms(self) -> tuple[Terms, ...]:
        own = self.sample
        delayed = own.failed & (own.test >= STATIC) & ~own.stepped & ~(own.survived == 0)
        if not (self.survival_factor and self.form == "full" and delayed.any()):
            return terms_of(own)
        # Grutzik et al. multiply each delayed fracture by 1 - P_W, which biases the strength up.
        again = own.take(delayed)
        ones = np.ones_like(again.test)
        again = replace(
            again, test=INERT * ones, state=RUNOUT * ones, survived=np.full(ones.size, np.nan)
        )
        return terms_of(own) + terms_of(again)


@dataclass(frozen=True, eq=False)
class Structure:
    """`sample` holds the specimens as the likelihood takes them; `absent` says why a name is."""

    sample: Sample
    law: Law
    levels: tuple[Level, ...]
    absent: dict[str, str]
    distribution: str = "weibull"
    # Where parameters are confined, on the scale on which their errors are even.
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def fixed_value(fix: Mapping[str, float], key: str, label: str) -> float | None:
    """`N[500]` fixes one temperature, and a plain `N` all."""
    return fix.get(f"{key}[{label}]", fix.get(key))


def arbitrary_log_strength(sample: Sample) -> float:
    """ln σθ where a law that `scales_freely` has no inert strength: far above every test."""
    return float(np.log(2 * sample.stress.max()))


def at_level(label: str) -> str:
    return f" at {label} °C" if label else ""


def structure_of(sample: Sample, choices: Choices) -> Structure:
    if not sample.n_failures:
        raise NoEstimateError(NO_FRACTURES)
    shared = _shared_keys(choices.sharing, LAWS[choices.law])
    sample = _single_rates_as_strengths(sample, choices, shared)
    absent: dict[str, str] = {}
    law = _law(sample, choices, absent)
    forms = _forms(sample, law, choices.fix, shared)
    sample = _without_uninformative(sample, forms, law)
    levels = []
    for index, label in enumerate(sample.levels):
        own = sample.only(sample.level == index)
        if not own.n_failures:
            raise NoEstimateError(
                f"There is no fracture of this population{at_level(label)}. Select the other "
                "temperatures, or exclude these specimens."
            )
        keys = _keys(own, label, forms, index, law, choices.fix, shared, absent)
        names = {key: _name(key, label, shared, choices.fix) for key in keys}
        as_printed = bool(choices.options.get("survival_factor"))
        levels.append(Level(label, own, forms[index], names, as_printed))
    return Structure(sample, law, tuple(levels), absent)


def _shared_keys(sharing: Mapping[str, str], law: Law) -> set[str]:
    shareable = dict.fromkeys(("m", *SCALES, *(each.name for each in law.parameters), "Q", "beta"))
    for key in sharing:
        if key not in shareable:
            raise InputError(f"{key!r} cannot be shared. Use {listed(shareable, 'or')}.")
    chosen = {"m": "shared"} | {
        ("sigma_theta" if k in SCALES else k): v for k, v in sharing.items()
    }
    shared = {key for key, how in chosen.items() if how == "shared"}
    return shared | ({"log10_product"} if {"sigma_theta", "N", "B"} <= shared else set())


def _growth_names(law: Law) -> tuple[str, str]:
    return law.exponent.name, law.constant.name


def _name(key: str, label: str, shared: set[str], fix: Mapping[str, float]) -> str:
    own = f"{key}[{label}]"
    return own if label and (own in fix or not (key in shared or key in fix)) else key


def _single_rates_as_strengths(sample: Sample, choices: Choices, shared: set[str]) -> Sample:
    """Tests at one stress rate, and nothing else, are simply the strengths at that rate."""
    if DYNAMIC not in sample.tests:
        return sample
    lone, (N, B) = [], _growth_names(LAWS[choices.law])
    for index, label in enumerate(sample.levels):
        own = sample.level == index
        given = any(fixed_value(choices.fix, key, label) is not None for key in (N, B))
        if not given and np.all(sample.test[own] == DYNAMIC):
            lone += [] if rate_levels(sample.rate[own]).any() else [index]
    if not lone or (N in shared and len(lone) < len(sample.levels)):
        return sample
    converted = np.isin(sample.level, lone)
    notes = [
        f"All tests{at_level(sample.levels[i])} ran at one stress rate "
        f"({np.median(sample.rate[sample.level == i]):.3g} MPa/s), so they are fitted as plain "
        "strengths. If cracks grew at that rate, the inert strength is higher."
        for i in lone
    ]
    if (converted & sample.failed & (sample.stress <= sample.proof)).any():
        raise NoEstimateError(
            "Some specimens broke below their proof stress, so cracks grew at this one stress "
            f"rate. Add inert strengths or a second rate, or fix {N} and {B}."
        )
    return replace(sample, test=np.where(converted, INERT, sample.test)).noting(*notes)


def _law(sample: Sample, choices: Choices, absent: dict[str, str]) -> Law:
    law = LAWS[choices.law]
    if law.name == "power" and any(name.startswith("beta") for name in choices.fix):
        law = LAWS["threshold"]
    if unsuited := [TESTS[t] for t in sample.tests if t != INERT and TESTS[t] not in law.tests]:
        raise InputError(
            f"The {law.title} counts cycles, so it cannot describe the {listed(unsuited)} tests. "
            "Use the power law, or select the inert and cyclic tests."
        )
    cyclic = (sample.test == CYCLIC) & (sample.state != LOAD_UP)
    if law.runs_on_time and np.isnan(sample.frequency[cyclic]).any():
        raise InputError(
            f"The {law.title} runs on time, so cyclic tests need their frequency. Add a "
            "`frequency` column, or use the Paris or the Walker law, which count cycles."
        )
    if "Q" in law.extra and cyclic.any() and not any(n.startswith("Q") for n in choices.fix):
        broke = cyclic & sample.failed
        if not ratio_levels(sample.ratio[broke]).any():
            absent["Q"] = (
                "Q is not identified, because all fractures have one stress ratio R. N and B are "
                "those of the Paris law (Q = N), and hold at that R only."
            )
            return LAWS["paris"]
    return law


def _forms(sample: Sample, law: Law, fix: Mapping[str, float], shared: set[str]) -> list[Form]:
    """The full form needs the inert strength or B from somewhere: measured, fixed or shared."""
    if sample.tests == (INERT,):
        return ["strength"] * len(sample.levels)
    aged = (sample.test != INERT) & (sample.state != LOAD_UP)
    at_once = (sample.failed & (sample.test == INERT)) | (sample.state == LOAD_UP)
    count, (N, B) = len(sample.levels), _growth_names(law)
    fatigue = np.bincount(sample.level[aged & sample.failed], minlength=count) > 0
    known = np.bincount(sample.level[at_once], minlength=count) > 0
    for index, label in enumerate(sample.levels):
        scaling = (*SCALES, B) if law.is_power else (*SCALES, B, N)
        known[index] |= any(fixed_value(fix, key, label) is not None for key in scaling)
        # Run-outs alone can be used only with N and B from elsewhere.
        given = all(fixed_value(fix, key, label) is not None for key in (N, B))
        borrowed = {N, B} <= shared and bool((aged & sample.failed).any())
        fatigue[index] |= (given or borrowed) and bool(aged[sample.level == index].any())
    lends = {B} if law.is_power else {N, B}
    if ("sigma_theta" in shared and known.any()) or (lends & shared and (known & fatigue).any()):
        known[:] = True
    return [
        "strength" if not grows else "full" if scaled else "asymptotic"
        for grows, scaled in zip(fatigue, known, strict=True)
    ]


def _without_uninformative(sample: Sample, forms: list[Form], law: Law) -> Sample:
    """Drop the censored tests that the form of their temperature has no risk for."""
    if sample.tests == (INERT,):
        return sample
    form = np.array(forms)[sample.level]
    inert = (sample.test == INERT) | (sample.state == LOAD_UP)
    if (unused := inert & (form == "asymptotic")).any():
        sample = sample.noting(
            f"Not used: {counted(int(unused.sum()), 'inert test')}, since none broke from this "
            "population."
        )
    if (survived := ~inert & (form == "strength")).any():
        # They did survive their stress: dropping them would leave only those that broke on load-up.
        sample = replace(sample, test=np.where(survived, INERT, sample.test)).noting(
            f"No fatigue test broke from this population after loading, so {law.named()} have no "
            "estimate. Those tests count only as survivors of their stress."
        )
    return sample.only(~unused)


def one_profile_warning(level: Level, fix: Mapping[str, float]) -> str:
    """A sentence where a free N rests on a single step profile; else ""."""
    own = level.sample
    if level.form != "asymptotic" or own.profile[0] < 0 or np.ptp(own.profile):
        return ""
    N = next(key for key in level.names if is_exponent(key))
    if any(fixed_value(fix, key, level.label) is not None for key in ("m", N)):
        return ""
    known = "m(N+1)/(N-2)" if N == "N" else f"a blend of m and {N}"
    return (
        f"One profile alone{at_level(level.label)} cannot give {N} reliably: its fracture loads "
        f"show only {known}, and {N} rests on when within a step they broke. Add a steeper or a "
        f"milder profile or inert strengths, or fix {N}."
    )


def _require_two_levels(own: Sample, label: str, law: Law) -> None:
    N = law.exponent.name
    if own.stepped.any():
        return
    if len(series_of(own)) == 1:
        known = "the ratio m/(N-2)" if law.is_power else "their own scatter"
        raise OneStressError(
            f"Lives at one stress{at_level(label)} give only {known}, and neither m nor "
            f"{N}. Add inert strengths or a second stress, or fix m or {N}."
        )
    if np.all(own.survived[own.failed] == 0) and np.ptp(own.measured) == 0:
        known = "mN/(N-2)" if law.is_power else "their own scatter"
        raise OneLifeError(
            f"Tests that pass or fail at one life{at_level(label)} give only {known}, and neither "
            f"m nor {N}. Add the life of each fracture or inert strengths, or fix m or {N}."
        )


def _keys(
    own: Sample,
    label: str,
    forms: list[Form],
    index: int,
    law: Law,
    fix: Mapping[str, float],
    shared: set[str],
    absent: dict[str, str],
) -> list[str]:
    def given(key: str) -> bool:
        return fixed_value(fix, key, label) is not None

    suffix, (N, B) = f"[{label}]" if label else "", _growth_names(law)
    if forms[index] == "strength":
        lent = {"full": shared, "asymptotic": shared - {B}, "strength": set()}
        growth = [
            key
            for key in (N, B, *law.extra)
            if given(key) or (key != "beta" and any(key in lent[form] for form in forms))
        ]
        if not {N, B} <= set(growth) and set(forms) != {"strength"}:
            absent[f"{B}{suffix}"] = (
                f"There are no lifetime data{at_level(label)}, so it has no crack-growth "
                f"parameters of its own. Share {N} and {B} between temperatures, or fix them."
            )
        return ["m", "sigma_theta", *growth]
    extra = list(law.extra)
    if "beta" in extra and not given("beta") and not (own.failed & own.held).any():
        extra.remove("beta")
        absent[f"beta{suffix}"] = (
            f"β is not identified{at_level(label)}: it acts only under a constant stress, and no "
            "static test broke. It is taken as 0, which is conservative."
        )
    if forms[index] == "full":
        return ["m", "sigma_theta", N, B, *extra]
    if not (law.is_power or (law.scales_freely and not {N, B} & shared)):
        raise NoEstimateError(
            f"The {law.title} needs the inert strength{at_level(label)}. Add inert strengths, or "
            "fix sigma_theta."
        )
    if own.is_proof_tested:
        raise NoEstimateError(
            f"What a proof test removed depends on the inert strength{at_level(label)}, which "
            "these tests do not give. Add inert strengths, or fix sigma_theta."
        )
    borrows = len(forms) > 1 and {"m", "N"} & shared
    if not (given("m") or given("N") or borrows):
        _require_two_levels(own, label, law)
    if not law.is_power:
        absent[f"sigma_theta{suffix}"] = (
            f"The inert strength is not identified{at_level(label)}: there are neither inert "
            f"strengths nor fractures on load-up. {N} and {B} are stated for an arbitrary σθ of "
            f"{digits.number(np.exp(arbitrary_log_strength(own)))} MPa, and only {N}/σθ and "
            f"{B}/σθ² have meaning. Life prediction works from those."
        )
        return ["m", N, B, *extra]
    absent[f"B{suffix}"] = (
        f"B and the inert strength are not identified{at_level(label)}: with neither inert "
        "strengths nor fractures on load-up, the data give only the product B·σ0^(N-2). Life "
        "prediction works from the product."
    )
    return ["m", "N", "log10_product", *extra]
