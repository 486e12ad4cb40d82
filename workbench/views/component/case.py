"""What the Component view asks: of which material, under which load, and its answers.

Each object of the case is made together with the line of Python that makes it, so that the
exported script cannot differ.
"""

from dataclasses import dataclass, replace
from typing import Any

import msgspec

from workbench import digits
from workbench.digits import chosen_probability
from workbench.errors import InputError, NoEstimateError
from workbench.model.loads import Load
from workbench.model.multiaxial import POISSON, SHETTY, with_constants
from workbench.plots.design.component import LoadedComponent
from workbench.prediction.component.component import Component
from workbench.prediction.exposure import missing_population
from workbench.prediction.material import Material
from workbench.prediction.proof import proof_test
from workbench.prediction.question import Question
from workbench.prediction.whole_material import material as whole_material
from workbench.progress import Progress, unobserved
from workbench.study.design import proof_keywords
from workbench.study.material import material_of
from workbench.study.results import PendingError, Results
from workbench.study.script import call
from workbench.study.settings.common import Service
from workbench.study.settings.design import Design, PartSettings, ServiceLoading
from workbench.views.component.component import is_cyclic, load_factor_of, whole_component
from workbench.views.component.materials import typed_material
from workbench.views.component.settings import ComponentSettings
from workbench.views.design.answers import Ask, Reply, replies

_REDUCED_AT_ONCE = 10_000  # elements
_SWITCHED_OFF = "Tick “Add the other flaw populations” to add it."
_PENDING = "Each point of the part is being followed through its history."


@dataclass(frozen=True, eq=False)
class ComponentCase(LoadedComponent):
    """`materials` is what the questions take: the `material`, or one for each region.

    `how` holds the keywords that all questions share, and `lasting` those of the service over
    time; None where there is none. `script` defines the objects among them, each by its keyword.
    `key` holds all that they depend on.
    """

    material: Material
    settings: ComponentSettings
    materials: Any
    how: dict[str, Any]
    lasting: dict[str, Any] | None
    script: dict[str, str]
    key: tuple[Any, ...]

    @property
    def is_slow(self) -> bool:
        """Whether a question may take every element."""
        thermal = len(self.material.temperatures) > 1
        return self.component.step_count > 1 or thermal or bool({"residual", "proof"} & {*self.how})

    @property
    def model(self) -> str:
        """The multiaxial model's name, with its constants."""
        return with_constants(self.settings.model, self.how.get("shetty"), self.how.get("poisson"))

    def question(self, name: str, /, progress: Progress = unobserved, **given: Any) -> Question:
        return self.component.ask(name, self.materials, **given, **self.how, progress=progress)


def case_of(results: Results) -> ComponentCase:
    study, factor = results.study, load_factor_of(results)
    settings = msgspec.structs.replace(study.settings(ComponentSettings), cyclic=is_cyclic(results))
    whole, script = whole_component(settings), dict[str, str]()
    component = whole
    if settings.step is not None:
        component, script["component"] = whole.step(settings.step), f"whole.step({settings.step})"
    material = _material(results, settings, whole, script)
    main = material.concurrent_at(material.temperatures[0] if material.temperatures else None)
    flaws_in = None if main.main.flaws_in else study.settings(PartSettings).flaws_in
    how = {"model": settings.model, "copies": settings.copies, "flaws_in": flaws_in}
    how |= _constants(settings)
    materials: Any = material
    if settings.materials:
        materials = _by_region(settings, whole, material, main.main.flaws_in or flaws_in, script)
    if settings.residual_step is not None and component.step_count == 1:
        how["residual"] = whole.step(settings.residual_step)
        script["residual"] = f"whole.step({settings.residual_step})"
    proof = None
    if settings.proof_factor is not None:
        proof = proof_keywords(results)
        how["proof"] = _proof(results, settings, component, how, proof, script)
    time, lasting = _lasting(results, settings, component, script)
    probability = study.settings(Design).probability
    chosen = msgspec.structs.replace(settings, component=None, plane=None, load_factor=factor)
    shape = study.settings(ServiceLoading) if settings.shape else None
    key = (whole, chosen, time, probability, flaws_in, results.level, shape, repr(proof))
    own = (settings, materials, how, lasting, script, key)
    case = ComponentCase(component, factor, time, probability, material, *own)
    if not (case.is_slow or settings.materials):
        for each in main.populations:
            _reduce(results, component, str(each.flaws_in or flaws_in), case.model)
    return case


def _constants(settings: ComponentSettings) -> dict[str, float]:
    """Those of Shetty's criterion, where it is chosen and they are not the usual ones."""
    own = {"shetty": settings.shetty} if settings.shetty != SHETTY else {}
    if settings.model == "shetty-penny" and settings.poisson != POISSON:
        own["poisson"] = settings.poisson
    return own if settings.model.startswith("shetty") else {}


def component_replies(results: Results, case: ComponentCase) -> tuple[dict[str, Reply], list[str]]:
    """Those that the material can answer, and why it cannot answer the others."""
    factor, accepted = {"load_factor": case.factor}, {"probability": case.probability}
    allowable = ("Allowable load factor", "allowable_load_factor")

    def answers(wanted: dict[str, tuple[str, str, dict[str, Any]]]) -> dict[str, Reply]:
        asks = {key: Ask(label, key, *asked) for key, (label, *asked) in wanted.items()}  # type: ignore[arg-type]
        compared = asks.keys() - ({"life", "at once"} if "in time" in asks else set())
        subjects = _prepared(results, case, asks) if case.is_slow else dict.fromkeys(asks, case)
        return replies(results, asks, subjects, (case.key, *asks), asks, compared)

    one_pass = case.component.times is not None
    asked = {
        "at once": ("P in one pass" if one_pass else "P on loading", "failure_probability", factor)
    }
    if (lasting := case.lasting) is not None:
        endless = {k: v for k, v in lasting.items() if k not in ("time", "repeats")}
        endless |= {"unit": "repeats"} if one_pass else {}
        life = f"{'Further life' if 'survived' in lasting else 'Life'} at P"
        asked |= {
            "in time": (f"P in {span_text(case)}", "failure_probability", factor | lasting),
            "allowable": (*allowable, accepted | lasting),
            "life": (
                f"{life} {chosen_probability(case.probability)}",
                "life",
                factor | accepted | endless,
            ),
        }
    found = answers(asked)
    if "allowable" not in found or found["allowable"].question is None:
        found |= answers({"allowable at once": (*allowable, accepted)})
    refusals = dict.fromkeys(reply.refusal for reply in found.values() if reply.refusal)
    return {name: reply for name, reply in found.items() if reply.question}, list(refusals)


def span_text(case: ComponentCase) -> str:
    if repeats := (case.lasting or {}).get("repeats"):
        return f"{digits.plain(repeats)} cycle{'s' * (repeats != 1)}"
    return digits.chosen_time(case.time)


@dataclass(frozen=True)
class _Prepared:
    """A question that was made in the background, or its refusal."""

    made: Question | NoEstimateError

    def question(self, name: str, /, **given: Any) -> Question:
        if isinstance(self.made, NoEstimateError):
            raise self.made
        return self.made


def _prepared(results: Results, case: ComponentCase, asks: dict[str, Ask]) -> dict[str, Any]:
    def work(progress: Progress) -> dict[str, _Prepared]:
        found = {}
        for done, (key, ask) in enumerate(asks.items()):

            def own(share: float, done: int = done) -> None:
                progress((done + share) / len(asks))

            try:
                (question := case.question(ask.name, own, **ask.given)).value()
                found[key] = _Prepared(question)
            except NoEstimateError as error:
                found[key] = _Prepared(error)
        return found

    if not (
        found := results.later(
            ("component questions", case.key, *asks), "Following each point", work
        )
    ):
        raise PendingError(_PENDING)
    return found


def _material(
    results: Results, settings: ComponentSettings, whole: Component, script: dict[str, str]
) -> Material:
    """Over all its temperatures if the part has its own, and else at the one on show."""
    fit, material = results.fit, material_of(results)
    is_thermal = next(iter(whole.elements.values())).temperature is not None
    if is_thermal and fit is not None:
        material = results.kept("material over temperatures", lambda: whole_material(fit))
        script["ceramic"] = "wb.material(fit)"
    if settings.other_populations or fit is None:
        return material
    known = {}
    for at in material.temperatures or (None,):
        every = material.concurrent_at(at)
        off = (
            missing_population(each.name, "", _SWITCHED_OFF, "population-missing")
            for each in every.populations[1:]
        )
        known[at] = replace(every, populations=(every.main,), findings=(*off, *every.findings))
    level = float(results.level) if results.level else None
    script["ceramic"] = call("wb.Material.from_fit", "fit", temperature=level)
    if len(known) > 1:
        script["ceramic"] = f"wb.material({{t: wb.Material.from_fit(fit, t) for t in {[*known]}}})"
    return Material.over(known)


def _by_region(
    settings: ComponentSettings,
    whole: Component,
    material: Material,
    flaws_in: str | None,
    script: dict[str, str],
) -> dict[str, Material]:
    typed = dict(settings.materials)
    lines = {
        name: call("wb.Material", **dict(own), flaws_in=flaws_in) for name, own in typed.items()
    }
    usual = "ceramic" if "ceramic" in script else "material"
    each = (f"{name!r}: {lines.get(name, usual)}" for name in whole.regions)
    script["materials"] = f"{{{', '.join(each)}}}"
    return {
        x: typed_material(typed[x], flaws_in) if x in typed else material for x in whole.regions
    }


def _proof(
    results: Results,
    settings: ComponentSettings,
    component: Component,
    how: dict[str, Any],
    cycle: dict[str, Any],
    script: dict[str, str],
) -> Any:
    """It takes place at the temperature on show."""
    assert settings.proof_factor is not None
    tested, name = component, "component"
    if (step := settings.proof_step) is not None:
        tested, name = whole_component(settings).step(step), f"whole.step({step})"
    if tested.step_count > 1:
        raise InputError("Choose the step that is the load of the proof test.")
    material, level = material_of(results), float(results.level) if results.level else None
    if level is not None:
        material = Material.over({level: material.concurrent})
    keywords: dict[str, Any] = cycle | {
        "stress": settings.proof_factor * tested.part.peak,
        "flaws_in": how["flaws_in"],
    }
    script["proof"] = call(
        "wb.proof_test", "material", f"geometry={name}", **keywords, temperature=level
    )
    return proof_test(material, geometry=tested, **keywords)


def _lasting(
    results: Results, settings: ComponentSettings, component: Component, script: dict[str, str]
) -> tuple[float, dict[str, Any] | None]:
    """The service life in s, and the keywords that ask for it."""
    time, survived = results.study.settings(Service).time, settings.survived
    lasting: dict[str, Any]
    if component.step_count > 1:
        if not (period := period_of(component)):
            return time, None
        time, lasting = settings.repeats * period, {"repeats": settings.repeats}
        survived = survived and survived / period
    else:
        lasting = {"time": time}
        if recipe := _load_recipe(results, settings):
            maker, keywords = recipe
            lasting["load"] = results.kept(
                ("component load", line := call(f"wb.Load.{maker}", **keywords)),
                lambda: getattr(Load, maker)(**keywords),
                "data",
            )
            script["load"] = line
    return time, lasting | ({"survived": survived} if survived else {})


def period_of(component: Component) -> float:
    """Of a history, in s; 0 for anything else."""
    return 0.0 if component.times is None else float(component.times[-1] - component.times[0])


def _load_recipe(
    results: Results, settings: ComponentSettings
) -> tuple[str, dict[str, Any]] | None:
    """The maker in `Load`, and its keywords. The peak is the load factor 1."""
    shared = results.study.settings(ServiceLoading)
    if settings.shape == "blocks":
        if (peak := max((each.stress for each in shared.blocks), default=0)) <= 0:
            raise InputError("Enter the blocks of the load, one a line.")
        blocks = msgspec.to_builtins(shared.blocks)
        return "blocks", {"blocks": [each | {"stress": each["stress"] / peak} for each in blocks]}
    if settings.shape == "history":
        if (history := shared.history) is None:
            raise InputError("Upload a stress history: columns “time [s]” and “stress [MPa]”.")
        peak = max(*history.stress, 1e-300)
        return "history", {"time": history.time, "stress": [each / peak for each in history.stress]}
    if settings.shape == "ramp":
        return "ramp", {}
    cycle = {"ratio": settings.ratio, "frequency": settings.frequency}
    return ("cyclic", cycle) if settings.cyclic else None


def _reduce(results: Results, component: Component, flaws_in: str, model: str) -> None:
    elements = component.elements.get(flaws_in)
    if elements is None or elements.number.size <= _REDUCED_AT_ONCE:
        return
    if not component.part.is_reduced(flaws_in, model):
        results.later(
            ("component spectrum", component, flaws_in, model),
            "Reducing the elements",
            lambda _: component.part.spectrum(flaws_in, model, False),
            "data",
        )
    if not component.part.is_reduced(flaws_in, model):
        raise PendingError("The elements are being reduced. That is done once for each model.")
