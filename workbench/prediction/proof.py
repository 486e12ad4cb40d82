"""Proof testing (Evans and Wiederhorn, NBSIR 73-147), with crack growth during unloading."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.findings import Finding
from workbench.model.arguments import single
from workbench.model.arrays import Numeric
from workbench.model.loading import ProofCycle
from workbench.model.loads import CONSTANT
from workbench.plottable import Plottable
from workbench.prediction.answer import Answer, answered, shown
from workbench.prediction.duty import Duty
from workbench.prediction.exposure import exposed
from workbench.prediction.material import Material, plain_value
from workbench.prediction.proof_cycle import ProofLoad
from workbench.prediction.proof_questions import QUESTIONS, ProvenParts, findings_of, with_lead
from workbench.prediction.question import Question, named_question

UNREACHABLE = (
    "No proof stress achieves this with this cycle, because cracks grow during the test. Unload "
    "faster, test where cracks grow less, or accept a higher failure probability."
)
_KNOWN_ENVIRONMENT = Finding(
    "proof-environment",
    "caution",
    "The bound takes the proof environment's crack growth as known.",
    condition="cracks grow in the test as stated",
)
_FAR_SIDE = Finding(
    "far-side-unproven",
    "caution",
    "The service load reverses, and the test has not proven what it then puts in tension.",
)


def proof_test(
    material: Material,
    *,
    stress: float | None = None,
    load_rate: float | None = None,
    hold: float = 0.0,
    unload_rate: float | None = None,
    N: float | None = None,
    B: float | None = None,
    earlier_service: tuple[float, float] | None = None,
    **part: Any,
) -> "ProofTest":
    """A proof test: load every part, hold, and unload. It must stress the part as service does.

    Parameters
    ----------
    material : Material
        It needs the inert strength, and B if the test takes time.
    stress : float, optional
        The proof stress in MPa. Leave it out to ask for the `required_stress`.
    load_rate, unload_rate : float, optional
        In MPa/s. Instant if left out.
    hold : float
        The time at the proof stress, in s.
    N, B : float, optional
        Those of the proof environment, if it differs from service. B is in MPa²·s, and `math.inf`
        is inert.
    earlier_service : (float, float), optional
        A stress in MPa and a time in s that were survived before. The test is then an overload in
        service.
    **part
        The part, as listed for `Material`.

    Returns
    -------
    ProofTest

    Raises
    ------
    InputError
        If a value is out of range, or a keyword is unknown.
    NoEstimateError
        If the material lacks a parameter that the question needs.

    Examples
    --------
    >>> import workbench as wb
    >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
    >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
    >>> round(test.guaranteed_strength, 1), round(test.share_broken, 3)
    (147.2, 0.238)
    """
    if not isinstance(material, Material):
        raise InputError("A proof test needs a Material. For a fit, use wb.material(fit).")
    whole = material.concurrent_at(temperature := part.pop("temperature", None))
    if temperature is None and material.temperatures:
        temperature = material.temperatures[0]
    for each in whole.populations:
        each.require_inert("A proof test")
    cycle = ProofCycle(
        None,
        math.inf if load_rate is None else single("load_rate", load_rate, endless=True),
        single("hold", hold, zero=True),
        math.inf if unload_rate is None else single("unload_rate", unload_rate, endless=True),
        None if earlier_service is None else _earlier(earlier_service),
    )
    load = ProofLoad(
        cycle,
        None if N is None else single("N", N),
        None if B is None else single("B", B, endless=True),
    )
    if load.N is not None and (load.B is None or load.N <= 2):
        raise InputError("The proof environment's N must be above 2, and needs its own B.")
    if cycle.earlier is not None and load.B is not None:
        raise InputError(
            "An overload in service has the service's crack growth. Leave N and B out."
        )
    exposure = exposed(whole, part)
    untested = Duty(exposure, exposure.flaws)
    if load.grows_cracks and load.N is None:
        try:
            untested.require_growth(CONSTANT)
        except NoEstimateError as error:
            raise NoEstimateError(
                "A proof test that takes time needs a crack-growth law in time: give N and B of "
                f"the proof environment, or take it as inert. {error}"
            ) from None
    test = ProofTest(ProvenParts(whole, part, load, untested, temperature))
    return test if stress is None else test.at(stress)


@dataclass(frozen=True, eq=False, repr=False)
class ProofTest(Plottable):
    """A proof test, and the parts that survive it. Made by `proof_test`.

    Attributes
    ----------
    stress : float or None
        The proof stress in MPa.
    guaranteed_strength : float
        The inert strength in MPa that every survivor has left.
    least_initial_strength : float
        In MPa: a flaw that was weaker than this breaks in the test.
    share_broken, share_surviving : float
        The loss and the yield, between 0 and 1.
    warnings : tuple of str
        What can void the guarantee.
    """

    proof: ProvenParts  # internal

    @property
    def stress(self) -> float | None:
        return self.proof.test.stress

    @property
    def guaranteed_strength(self) -> float:
        """The inert strength that every survivor still has after unloading."""
        return plain_value(self.question("guaranteed_strength"))

    @property
    def least_initial_strength(self) -> float:
        """A flaw at the peak stress that was weaker than this breaks in the test."""
        return plain_value(self.question("least_initial_strength"))

    @property
    def share_broken(self) -> float:
        return plain_value(self.question("share_broken"))

    @property
    def share_surviving(self) -> float:
        """The yield."""
        return math.exp(-math.exp(min(self.question("share_broken").estimate, 700.0)))

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.proof.material.main.wording(tuple(map(str, findings_of(self.proof))))

    def least_life(self, *, stress: Numeric = None, **service: Any) -> Numeric:
        """The time that every survivor lasts.

        Parameters
        ----------
        stress : float or array
            The peak stress in service, in MPa. Blocks and histories bring their own.
        **service
            `load`, `cycles` or `unit`, as listed for `Material`.

        Returns
        -------
        float or array
            In s, or in cycles with `unit="cycles"`. It is 0 if nothing is guaranteed.

        Raises
        ------
        InputError
            If a value is out of range, or a keyword is unknown.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
        >>> round(test.least_life(stress=50) / 86400, 1)  # days
        3.8
        """
        return plain_value(self.question("least_life", stress=stress, **service))

    def failure_probability(
        self, *, stress: Numeric = None, time: Numeric = None, **service: Any
    ) -> Numeric:
        """The probability that a survivor breaks within a time.

        Parameters
        ----------
        stress : float or array
            The peak stress in service, in MPa. Blocks and histories bring their own.
        time : float or array, optional
            In s. Without it, or `cycles`, the answer is for fracture on loading.
        **service
            `load`, `cycles` or `unit`, as listed for `Material`.

        Returns
        -------
        float or array
            Between 0 and 1.

        Raises
        ------
        InputError
            If a value is out of range, or a keyword is unknown.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
        >>> test.failure_probability(stress=50, time=3600)
        0.0
        """
        return plain_value(
            self.question("failure_probability", stress=stress, time=time, **service)
        )

    def life(self, *, stress: Numeric = None, probability: Numeric, **service: Any) -> Numeric:
        """The time until a share of the survivors has broken.

        Parameters
        ----------
        stress : float or array
            The peak stress in service, in MPa. Blocks and histories bring their own.
        probability : float or array
            The accepted failure probability, between 0 and 1.
        **service
            `load`, `cycles` or `unit`, as listed for `Material`.

        Returns
        -------
        float or array
            In s, or in cycles with `unit="cycles"`.

        Raises
        ------
        InputError
            If a value is out of range, or a keyword is unknown.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
        >>> round(test.life(stress=50, probability=1e-3) / 86400)  # days
        261
        """
        return plain_value(self.question("life", stress=stress, probability=probability, **service))

    def allowable_stress(
        self, *, probability: Numeric, time: Numeric = None, **service: Any
    ) -> Numeric:
        """The service stress that breaks a share of the survivors within a time.

        Parameters
        ----------
        probability : float or array
            The accepted failure probability, between 0 and 1.
        time : float or array, optional
            In s. Without it, or `cycles`, the answer is for fracture on loading.
        **service
            `load`, `cycles` or `unit`, as listed for `Material`.

        Returns
        -------
        float or array
            In MPa.

        Raises
        ------
        InputError
            If a value is out of range, or a keyword is unknown.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
        >>> round(test.allowable_stress(probability=1e-6, time=3e8), 1)
        37.8
        """
        asked = self.question("allowable_stress", probability=probability, time=time, **service)
        return plain_value(asked)

    def required_stress(
        self,
        *,
        stress: Numeric = None,
        time: Numeric = None,
        probability: Numeric = 0.0,
        **service: Any,
    ) -> Numeric:
        """The proof stress that makes the survivors last.

        Parameters
        ----------
        stress : float or array
            The peak stress in service, in MPa. Blocks and histories bring their own.
        time : float or array, optional
            In s. Without it, or `cycles`, the answer is for fracture on loading.
        probability : float or array
            The share of the survivors that may break in service. By default none may.
        **service
            `load`, `cycles` or `unit`, as listed for `Material`.

        Returns
        -------
        float or array
            In MPa; 0 if no test is needed.

        Raises
        ------
        InputError
            If a value is out of range.
        NoEstimateError
            If no proof stress achieves it with this cycle.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> cycle = wb.proof_test(glass, unload_rate=1e7)
        >>> round(cycle.required_stress(stress=50, time=3e7))
        191
        """
        given = {"stress": stress, "time": time, "probability": probability}
        return plain_value(_reachable(self.question("required_stress", **given, **service)))

    def at(self, stress: float) -> "ProofTest":
        """The same cycle and part, at another proof stress.

        Parameters
        ----------
        stress : float
            In MPa.

        Returns
        -------
        ProofTest

        Raises
        ------
        InputError
            If a value is out of range.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
        >>> round(test.at(120).share_surviving, 2)
        0.98
        """
        stress, earlier = single("The proof stress", stress), self.proof.test.cycle.earlier
        if earlier is not None and stress < earlier[0]:
            raise InputError(
                f"An overload must reach the service stress before it, {earlier[0]:g} MPa."
            )
        return ProofTest(self.proof.under(self.proof.test.changed(stress=stress)))

    def answer(
        self,
        question: str,
        /,
        *,
        confidence: float = 0.95,
        kind: str | None = None,
        seed: int = 0,
        **given: Any,
    ) -> Answer:
        """The answer to a question about the test, with its confidence bound and its findings.

        Parameters
        ----------
        question : str
            The name of an attribute or a method, such as "share_broken" or "least_life". For a
            window also "required_thickness", with `pressure` in MPa, `probability` and `time`.
        confidence : float
            Of the one-sided bound, between 0.5 and 1.
        kind, seed
            As for `Fit.intervals`.
        **given
            The arguments of that method, as single numbers.

        Returns
        -------
        Answer
            It has a bound only if the material was fitted.

        Raises
        ------
        InputError
            If a value is out of range, or a keyword is unknown.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.Material(m=10.3, sigma_0=252, N=24, B=0.04)
        >>> test = wb.proof_test(glass, stress=150, hold=0.01, unload_rate=1e7)
        >>> test.answer("least_life", stress=50).unit
        's'
        """
        asked = self.question(question, **given)
        if question == "required_stress":
            _reachable(asked)
        return answered(self.with_findings(asked, question), confidence, kind, seed)

    def question(self, name: str, /, **given: Any) -> Question:
        """Internal: the checked question, for a view to evaluate now and to bound later."""
        asked = named_question(QUESTIONS, name)(self.proof, **given)
        return with_lead(asked, name, self.proof.test)

    def with_findings(self, asked: Question, name: str) -> Question:
        """Internal: a question, with what can void the test that it is about."""
        parts = self.proof
        if name == "required_stress":
            found = not np.ndim(needed := asked.value()) and 0 < needed < math.inf
            parts = parts.under(parts.test.changed(stress=needed if found else None))
        findings = [*findings_of(parts), *asked.findings]
        if parts.test.B not in (None, math.inf) and not asked.is_typed_in:
            findings.append(_KNOWN_ENVIRONMENT)
        if asked.duty.pulls_far_side:
            findings.append(_FAR_SIDE)
        return replace(asked, findings=tuple(findings))

    def __repr__(self) -> str:
        text = f"Proof test of {self.proof.untested.exposure.label}"
        if self.stress is not None:
            text += (
                f" at {digits.number(self.stress)} MPa: guaranteed strength "
                f"{shown(self.guaranteed_strength, 'MPa')}, "
                f"share broken {shown(self.share_broken, 'probability')}"
            )
        lines = [self.proof.material.main.wording(text), *(f"- {each}" for each in self.warnings)]
        return "\n".join(lines)


def _reachable(question: Question) -> Question:
    if np.any(question.estimate == np.inf):
        raise NoEstimateError(UNREACHABLE)
    return question


def _earlier(service: Any) -> tuple[float, float]:
    if np.shape(service) != (2,):
        raise InputError(f"earlier_service is (stress, time), not {service!r}.")
    return single("The earlier stress", service[0]), single("The earlier time", service[1])
