"""One flaw population of a material: its model, where that came from, and what it cannot answer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from workbench.errors import InputError, NoEstimateError
from workbench.estimation.quantities import split_name
from workbench.estimation.sample import CYCLIC, Sample
from workbench.findings import Finding
from workbench.model.geometry import Geometry
from workbench.model.growth import Law
from workbench.model.laws import LAWS
from workbench.model.loads import Load
from workbench.model.multiaxial import LARGEST_STRESS
from workbench.model.parameters import Parameters
from workbench.newtons import IN_MPA, Wording

if TYPE_CHECKING:
    from workbench.estimation.result import Fit

_SAME_RATIO = 0.02


@dataclass(frozen=True, eq=False)
class Population:
    """One flaw population at one temperature.

    Attributes
    ----------
    specimens
        The tested geometries by label: None where one has no dimensions.
    fit, level
        The fit that gave the `model`, if any, and the key of this temperature in its models.
    towards
        Between two tested temperatures: the key of the other one, and its weight.
    """

    model: Parameters
    flaws_in: str | None = None
    specimens: tuple[tuple[str, Geometry | None], ...] = ()
    why_no_lifetime: str = ""
    fit: "Fit | None" = None
    level: str = ""
    towards: tuple[str, float] | None = None
    name: str = ""
    findings: tuple[Finding, ...] = ()

    @classmethod
    def of_fit(cls, fit: "Fit", temperature: float | str | None = None) -> Self:
        level, sample = fit.level(temperature), fit.sample
        flaws_in = None if sample.sizes is None else sample.flaws_in
        model, name = fit.models[level], " + ".join(fit.choices.flaw)
        return cls(
            model, flaws_in, sample.shapes, fit.why_no_lifetime(level), fit, level, name=name
        )

    @property
    def law(self) -> Law:
        return LAWS[self.model.law]

    @property
    def scales(self) -> bool:
        """Whether the model's scale is σ0 of unit size, and not σθ of an unknown specimen."""
        return all(shape is not None for _, shape in self.specimens)

    @property
    def multiaxial(self) -> str:
        """The multiaxial model by which σ0 was found from the specimens."""
        return LARGEST_STRESS if self.fit is None else self.fit.sample.multiaxial

    @property
    def wording(self) -> Wording:
        """Words results in newtons, if it was fitted to loads."""
        return IN_MPA if self.fit is None else self.fit.sample.wording

    def model_in(self, models: Mapping[str, Parameters]) -> Parameters:
        """Its model among others that the fit's data allow."""
        if self.towards is None:
            return models[self.level]
        return models[self.level].towards(models[self.towards[0]], self.towards[1])

    @property
    def by_fit(self) -> tuple["Population", ...]:
        """Itself as a function of each independent fit that it rests on."""
        return (self,)

    def refitted(self, fit: "Fit") -> Self:
        """From another fit of the same specimens."""
        return replace(self, fit=fit, model=self.model_in(fit.models))

    @cached_property
    def tested(self) -> Sample | None:
        """The specimens of this temperature."""
        if self.fit is None:
            return None
        sample = self.fit.sample
        if self.level not in sample.levels:
            return sample
        return sample.only(sample.level == sample.levels.index(self.level))

    @property
    def tested_ratios(self) -> np.ndarray:
        """R of each cyclic fracture."""
        if self.fit is None:
            return np.empty(0)
        sample = self.fit.sample
        return sample.ratio[(sample.test == CYCLIC) & sample.failed]

    def require_inert(self, asked: str) -> None:
        if self.model.asymptotic and not self.law.is_power:
            raise NoEstimateError(
                f"{asked} needs the inert strength, which these tests do not give. Add inert "
                "strengths, or fix σθ."
            )
        if self.model.asymptotic:
            raise NoEstimateError(
                f"{asked} needs the inert strength and B apart, and only their product "
                "B·σ0^(N-2) is known. Add inert strengths, or fix B or σθ."
            )

    def require_growth(self, load: Load) -> None:
        """Refuse a load over time that this population says nothing of."""
        if self.why_no_lifetime:
            raise NoEstimateError(self.why_no_lifetime)
        law = self.law
        if law.runs_on_time:
            if any(cyclic.frequency is None for cyclic in load.cyclings):
                raise InputError(f"The {law.title} runs on time, so cycles need their frequency.")
        elif load.in_time:
            raise NoEstimateError(
                f"The {law.title} counts cycles, so it says nothing of a stress that is held or "
                "ramped. Choose a cyclic load, or the power law."
            )
        if self.fit is not None and any(split_name(n)[0] == "Q" for n in self.fit.unidentified):
            tested = float(np.median(self.tested_ratios))
            if any(abs(cyclic.ratio - tested) > _SAME_RATIO for cyclic in load.cyclings):
                raise NoEstimateError(
                    f"All cyclic fractures had R = {tested:.2g}, so Q is not identified and the "
                    "fit holds at that ratio only. Test at a second ratio, or fix Q."
                )


@dataclass(frozen=True, eq=False)
class Concurrent:
    """The flaw populations that every part contains, at one temperature. The first is the main one.

    `findings` are about the whole, such as a population that is missing from it.
    """

    populations: tuple[Population, ...]
    findings: tuple[Finding, ...] = ()

    @property
    def main(self) -> Population:
        return self.populations[0]

    @property
    def why_no_lifetime(self) -> str:
        """Why it cannot predict over time, or "" if it can."""
        for each in self.populations:
            if each.why_no_lifetime:
                whose = f"“{each.name}”: " if each.name and each is not self.main else ""
                return whose + each.why_no_lifetime
        return ""
