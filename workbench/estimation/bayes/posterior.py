"""The draws of a converged sampling, and the fit that holds them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from workbench.estimation.bayes.density import Density
from workbench.estimation.bayes.diagnostics import ChainDiagnosis
from workbench.estimation.bayes.network import Network
from workbench.estimation.bayes.predictive import REPEATS, SeriesCheck, predictive_check
from workbench.estimation.bayes.priors import Normal, scale_of
from workbench.estimation.bayes.sampler import Chains
from workbench.estimation.bayes.space import PosteriorPoint, Space
from workbench.estimation.methods.mle import reported_names
from workbench.estimation.quantities import scaled_value, split_name
from workbench.estimation.result import Fit, Intervals
from workbench.model.arrays import Floats, Numeric
from workbench.model.parameters import Parameters
from workbench.progress import Progress, unobserved


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws of the coordinates, and the parameters that they stand for."""

    density: Density
    chains: Chains

    @property
    def network(self) -> Network:
        return self.density.spaces[0].network

    @cached_property
    def z(self) -> Floats:
        """One row a draw."""
        return self.chains.z.reshape(-1, self.chains.z.shape[-1])

    @cached_property
    def draws(self) -> PosteriorPoint:
        return self.at(self.z)

    @cached_property
    def middle(self) -> PosteriorPoint:
        """One coherent set of parameters: the medians of the decorrelated coordinates."""
        return self.at(np.median(self.z, axis=0))

    @cached_property
    def scaled(self) -> dict[str, Floats]:
        """The draws of each reported parameter that varies, on the scale of its prior."""
        return reported_values(self.density.spaces[0], self.draws)

    def at(self, z: Floats) -> PosteriorPoint:
        return self.density.points(z)[0]

    def models(self, z: Floats) -> dict[str, Parameters]:
        """Of one draw, with plain numbers."""
        return {label: _of_floats(p) for label, p in self.at(z).models.items()}

    def checks(self, progress: Progress) -> list[SeriesCheck]:
        materials = [self.models(z) for z in self.thinned(REPEATS)]
        return predictive_check(self.network.structure.sample, materials, progress)

    def thinned(self, count: int) -> Floats:
        """The coordinates of at most `count` draws, from all runs, steps and walkers."""
        return self.z[np.random.default_rng(0).permutation(len(self.z))[:count]]

    def quantiles(self, name: str, shares: Numeric) -> Numeric:
        with np.errstate(over="ignore"):
            return scale_of(name).back(np.quantile(self.scaled[name], shares))

    def free_name(self, name: str) -> str | None:
        """The free parameter whose prior is that of a reported one."""
        key, label = split_name(name)
        key = "sigma_theta" if key == "sigma_0" else key
        return next((n for n in (f"{key}[{label}]", key) if n in self.network.free), None)

    def prior(self, name: str) -> Normal | None:
        """On its scale. A prior that depends on other parameters takes them at their medians."""
        if (free := self.free_name(name)) is None:
            return None
        prior = self.middle.priors[free]
        shift = (
            reported_values(self.density.spaces[0], self.middle)[name] - self.middle.values[free]
        )
        return Normal(float(prior.centre + shift), float(prior.sd))


def _of_floats(p: Parameters) -> Parameters:
    numbers: dict[str, Any] = {k: float(v) for k, v in vars(p).items() if isinstance(v, np.ndarray)}
    return replace(p, **numbers)


def reported_values(space: Space, point: PosteriorPoint) -> dict[str, Numeric]:
    """On the scales of the priors. σ0 follows from σθ and m, or σθ from a fixed σ0."""
    network, values = space.network, {}
    for name in reported_names(network.structure, network.fix):
        if name in point.values:
            values[name] = point.values[name]
        elif name.startswith("sigma") and name not in network.fix:
            values[name] = scaled_value(name, point.models, network.structure.sample.nominal)
    return values


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class BayesianFit(Fit):
    """A `Fit` by the method "bayes". Its `params` are posterior medians.

    Attributes
    ----------
    draws : DataFrame
        One row a draw and one column a parameter, indexed by run, step and walker.
    diagnostics : DataFrame
        For each parameter: `effective_draws`, `r_hat`, and `prior_weight` from 0 to 1.
    priors : dict
        The two values that each prior, default or given, lies between with 90 %.
    """

    method_state: Posterior
    diagnoses: dict[str, ChainDiagnosis]
    prior_weights: dict[str, float]

    @property
    def draws(self) -> pd.DataFrame:
        """One row a draw and one column a parameter, indexed by run, step and walker."""
        index = pd.MultiIndex.from_product(
            [range(size) for size in self.method_state.chains.z.shape[:-1]],
            names=["run", "step", "walker"],
        )
        with np.errstate(over="ignore"):
            columns = {n: scale_of(n).back(self.method_state.scaled[n]) for n in self.diagnoses}
        return pd.DataFrame(columns, index=index)

    @property
    def diagnostics(self) -> pd.DataFrame:
        """For each parameter: `effective_draws`, `r_hat`, and `prior_weight` from 0 to 1."""
        rows = {
            name: (each.effective_draws, each.r_hat, self.prior_weights.get(name, np.nan))
            for name, each in self.diagnoses.items()
        }
        columns = ["effective_draws", "r_hat", "prior_weight"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns)

    @property
    def priors(self) -> dict[str, tuple[float, float]]:
        """The values that each prior, default or given, lies between with 90 %."""
        with np.errstate(over="ignore"):
            return {
                name: tuple(scale_of(name).back(prior.ends).tolist())
                for name in self.diagnoses
                if (prior := self.method_state.prior(name))
            }

    def predictive_check(self, *, progress: Progress = unobserved) -> pd.DataFrame:
        """Compare each series of tests with simulated repeats of it.

        Parameters
        ----------
        progress : callable, optional
            Called now and then with the share of the work that is done, from 0 to 1.

        Returns
        -------
        DataFrame
            For each series, the share of the repeats whose `least` value, `median` and `scatter`
            lie below the observed ones. A share near 0 or 1 speaks against the model.

        Raises
        ------
        NoEstimateError
            If the tests cannot be simulated, as with inspections or shared unknown origins.

        Examples
        --------
        >>> import workbench as wb
        >>> fit = wb.fit(wb.example("soda-lime").table.head(30), method="bayes")
        >>> len(fit.predictive_check())
        1
        """
        checks = self.method_state.checks(progress)
        return pd.DataFrame(
            [{"specimens": check.size} | check.shares for check in checks],
            pd.Index([check.label for check in checks], name="series"),
        )

    def why_no_lifetime(self, level: str) -> str:
        for name, reason in self.unidentified.items():
            key, label = split_name(name)
            if key != "beta" and label in ("", level) and name in self.method_state.network.free:
                return reason
        return super().why_no_lifetime(level)

    def to_dict(self, intervals: Intervals | None = None) -> dict[str, Any]:
        diagnostics = {
            name: {key: None if np.isnan(value) else value for key, value in row.items()}
            for name, row in self.diagnostics.to_dict("index").items()
        }
        return super().to_dict(intervals) | {"diagnostics": diagnostics}
