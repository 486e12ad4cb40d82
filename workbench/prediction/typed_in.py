"""Between the keywords of a `Material` and the model that they stand for."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from workbench.errors import InputError
from workbench.model.arguments import single
from workbench.model.distributions import DISTRIBUTIONS, Distribution
from workbench.model.growth import Law
from workbench.model.laws import LAWS
from workbench.model.laws.power import log_product
from workbench.model.multiaxial import check_flaws_in
from workbench.model.parameters import WEIBULL, Parameters
from workbench.options import as_number
from workbench.prediction.population import Population
from workbench.wording import listed

_LN_10 = math.log(10)


def typed_population(keywords: Mapping[str, Any]) -> Population:
    """From the keywords of `Material`. One that is None counts as left out."""
    given = {name: value for name, value in keywords.items() if value is not None}
    distribution = _distribution_of(given.pop("distribution", None), given)
    tail = {
        each.key: float(each.held(each.check(as_number(each.name, given.pop(each.name)))))
        for each in distribution.extras
    }
    if tail and "log10_product" in given:
        raise InputError(f"The distribution {distribution.name} needs sigma_0, not log10_product.")
    plain = _weibull_population(given)
    return replace(plain, model=replace(plain.model, distribution=distribution.name, tail=tail))


def _distribution_of(named: str | None, given: Mapping[str, Any]) -> Distribution:
    """The named distribution; by default the one whose parameters are given."""
    owners = [x for x in DISTRIBUTIONS if any(each.name in given for each in x.extras)]
    chosen = DISTRIBUTIONS[named or (owners[0].name if owners else WEIBULL)]
    for each in (chosen, *owners):
        names = [extra.name for extra in each.extras]
        if each is not chosen:
            raise InputError(
                f"{listed(names)}: for the distribution {each.name}, not {chosen.name}."
            )
        if not set(names) <= given.keys():
            raise InputError(f"The distribution {each.name} needs {listed(names)}.")
    return chosen


def _weibull_population(given: dict[str, Any]) -> Population:
    m, flaws_in = single("m", given.pop("m", None)), given.pop("flaws_in", None)
    if flaws_in is not None:
        check_flaws_in(flaws_in)
    if not single("beta", given.get("beta", 0.0), zero=True):
        given.pop("beta", None)
    sigma_0, product = given.pop("sigma_0", None), given.pop("log10_product", None)
    law = _law_of(given.pop("law", None), given)
    given = dict(law.given) | given
    if not given and product is None:
        model = Parameters(m, math.log(single("sigma_0", sigma_0)))
        why = f"This material has no {law.named()}, so it says nothing of crack growth. Give both."
        return Population(model, flaws_in, why_no_lifetime=why)
    N, B = law.exponent, law.constant
    if product is not None and not law.is_power:
        raise InputError(f"The {law.title} takes sigma_0, not log10_product.")
    if product is not None and (sigma_0 is not None or B.name in given):
        raise InputError("Give sigma_0 and B, or else log10_product, not both.")
    if N.name not in given or (B.name not in given and product is None):
        raise InputError(f"Crack growth needs both {N.name} and {B.name}.")
    growth = {}
    for each in law.parameters:
        if each.name in given:
            number = (single if each.least >= 0 else as_number)(each.name, given[each.name])
            growth[each.key] = float(each.held(each.check(number)))
    if product is not None:
        growth[B.key] = as_number("log10_product", product) * _LN_10
        return Population(Parameters(m, 0.0, growth, law.name, asymptotic=True), flaws_in)
    model = Parameters(m, math.log(single("sigma_0", sigma_0)), growth, law.name)
    return Population(model, flaws_in)


def keywords_of(population: Population) -> dict[str, Any]:
    """The keywords of a material: None for what is not known."""
    p, law, grows = population.model, population.law, not population.why_no_lifetime
    keywords: dict[str, Any] = dict.fromkeys(
        ("m", "sigma_0", "N", "B", "beta", "Q", "log10_product")
    )
    keywords |= {"m": float(p.m), "beta": 0.0, "law": p.law, "flaws_in": population.flaws_in}
    if p.tail:
        extras = DISTRIBUTIONS[p.distribution].extras
        keywords |= {each.name: float(each.value_in(p.tail)) for each in extras}
        keywords["distribution"] = p.distribution
    if population.scales and not p.asymptotic:
        keywords["sigma_0"] = math.exp(p.log_sigma_0)
    for each in law.parameters if grows else ():
        if not p.asymptotic or (law.is_power and each is not law.constant):
            keywords[each.name] = float(each.value_in(p.growth))
        elif each.name not in keywords:
            keywords[each.name] = None
    if grows and p.asymptotic and law.is_power and population.scales:
        keywords["log10_product"] = float(log_product(p)) / _LN_10
    return keywords


def _law_of(named: str | None, given: Mapping[str, Any]) -> Law:
    """The named law; by default the first that has these parameters."""

    def names(law: Law) -> set[str]:
        return {each.name for each in law.parameters}

    laws = [*LAWS, LAWS[named or "power"]]
    if unknown := [name for name in given if not any(name in names(law) for law in laws)]:
        raise TypeError(f"Material() got an unexpected keyword argument {unknown[0]!r}")
    wanted = set(given) - {"beta"}
    law = LAWS[named] if named else next((x for x in LAWS if wanted <= names(x)), LAWS["power"])
    if "beta" in given and not law.runs_on_time:
        raise InputError(f"beta is a rate in time, and the {law.title} counts cycles.")
    law = LAWS["threshold"] if "beta" in given and law.name == "power" else law
    needed = {each.name for each in law.extras if not each.optional}
    for name in sorted((set(given) - names(law)) | (needed - set(given))):
        owners = listed((x.title for x in dict.fromkeys(laws) if name in names(x)), "or")
        raise InputError(f"{name} belongs to the {owners}: give both, or neither.")
    return law
