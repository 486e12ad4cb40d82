"""The edits of a study that settle a finding. The page offers each as a button."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from workbench import digits
from workbench.estimation.selection.flaws import UNKNOWN_LABEL
from workbench.estimation.selection.lengths import with_lengths_pooled
from workbench.estimation.selection.places import proposed_place
from workbench.findings import Finding
from workbench.model.geometry import geometry
from workbench.model.laws import LAWS
from workbench.model.multiaxial import DEFAULT_MODEL, FlawsIn
from workbench.study import flaws
from workbench.study.settings.common import Sliders
from workbench.study.settings.design import PartSettings, ProofSettings
from workbench.study.study import Study


@dataclass(frozen=True)
class Remedy:
    label: str
    edit: Callable[[Study], Study]


def remedies_for(finding: Finding, study: Study) -> list[Remedy]:
    """Empty where it takes more tests, or a judgement that is the user's."""
    offered = _OFFERS.get(finding.code.removesuffix("-rejected"))
    return list(offered(finding.subject, study)) if offered else []


def _release(_: str, study: Study) -> Iterator[Remedy]:
    def edit(study: Study) -> Study:
        return study.with_choices(fix={}).with_settings(Sliders, values={})

    yield Remedy("Let it be fitted", edit)


def _other_law(law: str, study: Study) -> Iterator[Remedy]:
    yield Remedy(f"Fit the {LAWS[law].title}", lambda study: study.with_choices(law=law))


def _two_populations(_: str, study: Study) -> Iterator[Remedy]:
    def edit(study: Study) -> Study:
        return study.with_choices(distribution="concurrent")

    if study.choices.method == "mle":
        yield Remedy("Fit two hidden populations", edit)


def _separate(_: str, study: Study) -> Iterator[Remedy]:
    yield Remedy("Fit them as separate populations", flaws.separated)


def _unfitted(name: str, study: Study) -> Iterator[Remedy]:
    if name == UNKNOWN_LABEL:
        yield Remedy(
            "Share the unknown origins", partial(flaws.with_role, population=name, role="shared")
        )
        return
    main = next(x for x in flaws.populations_of(study) if flaws.role_of(study, x) == "fitted")
    yield Remedy(
        f"Merge “{name}” into “{main}”", partial(flaws.merged, label=name, population=main)
    )
    as_artefact = partial(flaws.with_role, population=name, role="artefact")
    yield Remedy(f"“{name}” is an artefact of the test", as_artefact)


def _place(name: str, study: Study) -> Iterator[Remedy]:
    fitted = [x for x in flaws.populations_of(study) if flaws.role_of(study, x) == "fitted"]
    proposed = proposed_place([name] if name else fitted)
    places: tuple[FlawsIn, ...] = (proposed,) if proposed else ("surface", "volume")
    whose = f"“{name}” lies" if name else "The flaws lie"
    for place in places:
        edit = partial(flaws.with_location, population=name or fitted[0], place=place)
        yield Remedy(f"{whose} in the {place}", edit)


def _one_group(_: str, study: Study) -> Iterator[Remedy]:
    yield Remedy("Fit one group at a time", Study.with_groups_apart)


def _pool_lengths(_: str, study: Study) -> Iterator[Remedy]:
    yield Remedy("Pool them as they are", lambda s: s.with_table(with_lengths_pooled(s.table)))


def _own_modulus(_: str, study: Study) -> Iterator[Remedy]:
    sharing = study.choices.sharing | {"m": "separate"}
    yield Remedy("Fit m for each temperature", lambda study: study.with_choices(sharing=sharing))


def _multiaxial(_: str, study: Study) -> Iterator[Remedy]:
    yield Remedy("Use PIA", lambda study: study.with_settings(PartSettings, model=DEFAULT_MODEL))


def proof_stress_for(needed: float) -> float:
    """The round number to apply, which is never below what is needed."""
    return digits.rounded_up(1.0001 * needed, 4)


def _proof_stress(needed: str, study: Study) -> Iterator[Remedy]:
    stress = proof_stress_for(float(needed))
    yield Remedy("Use this proof stress", lambda s: s.with_settings(ProofSettings, stress=stress))


def _thickness(needed: str, study: Study) -> Iterator[Remedy]:
    def edit(study: Study) -> Study:
        window = study.settings(PartSettings).geometry
        assert window is not None
        return study.with_settings(PartSettings, geometry=geometry(window, thickness=float(needed)))

    yield Remedy(f"Use {digits.number(float(needed))} mm", edit)


def _best_fit(_: str, study: Study) -> Iterator[Remedy]:
    yield Remedy("Back to the best fit", lambda s: s.with_settings(Sliders, free=False, values={}))


def _assume_growth(_: str, study: Study) -> Iterator[Remedy]:
    label = f"Type in {LAWS[study.choices.law].named()}"
    yield Remedy(label, lambda s: s.with_settings(Sliders, assume_growth=True))


def offer(code: str, remedies: Callable[[str, Study], Iterator[Remedy]]) -> None:
    """For a view whose remedies change its own settings."""
    _OFFERS[code] = remedies


_OFFERS: dict[str, Callable[[str, Study], Iterator[Remedy]]] = {
    "fixed": _release,
    "law": _other_law,
    "hidden-population": _two_populations,
    "lumped": _separate,
    "population-unfitted": _unfitted,
    "place-assumed": _place,
    "groups-differ": _one_group,
    "lengths-unlike": _pool_lengths,
    "modulus-differs": _own_modulus,
    "multiaxial-model": _multiaxial,
    "proof-stress": _proof_stress,
    "thickness": _thickness,
    "what-if": _best_fit,
    "no-growth": _assume_growth,
}
