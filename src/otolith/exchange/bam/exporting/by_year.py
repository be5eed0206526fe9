"""What BAM reports by year: t.series and LD.pr.tseries."""

import numpy as np

from otolith.assess.dynamics.mortality import spawning_per_recruit
from otolith.exchange.bam.exporting.at_age import LETTERS, total_mortality
from otolith.exchange.bam.exporting.base_fit import BaseFit, Floats, bam_name
from otolith.exchange.bam.exporting.benchmarks import Equilibria, msst_share, proxy_name
from otolith.exchange.bam.exporting.observations import observed_by_year
from otolith.exchange.bam.exporting.parameters import recruitment_deviations
from otolith.exchange.bam.files.rdat import DataFrame


def time_series(fit: BaseFit) -> DataFrame:
    """Runs to the year after the last, in which only the state of the stock is known."""
    years = fit.number_years
    columns = {"year": np.array(years, float), **_fishing(fit), **_state(fit)}
    columns["SPR.static"] = _static_spr(fit)
    for kind, letter in LETTERS.items():
        if catches := fit.removals(kind):
            columns[f"total.{letter}.klb"] = np.sum([c.klb for c in catches], axis=(0, 2))
            columns[f"total.{letter}.knum"] = np.sum([c.fish for c in catches], axis=(0, 2)) / 1000
    columns |= observed_by_year(fit)
    for fleet in fit.fleets:
        if (q := columns.get(f"q.{bam_name(fleet)}")) is not None:
            steps = fit.spread(fit.vectors.get(f"{fit.catch_path(fleet)}.index.random_walk", {}), 0)
            next_q = np.append(q[1:], np.nan)
            columns[f"q.{bam_name(fleet)}.RW.log.dev"] = np.where(
                np.isnan(q + next_q), np.nan, steps
            )
    padded = {name: np.append(values, np.nan)[: len(years)] for name, values in columns.items()}
    return DataFrame(padded, years)


def _fishing(fit: BaseFit) -> dict[str, Floats]:
    f = fit.by_year("f_full")
    return {
        "F.Fmsy": f / fit.points["fmsy"],
        f"F.{proxy_name(fit)}.ratio": f / fit.points["f_spr"],
        "F.full": f,
        **{f"F.{catch.name}": catch.f for catch in fit.removals()},
        "Fsum": np.sum([catch.f for catch in fit.removals()], axis=0),
    }


def _state(fit: BaseFit) -> dict[str, Floats]:
    points, proxy, numbers = fit.points, proxy_name(fit), fit.population("fish")
    # Mortality in the year after the last is unknown, so BAM counts its spawners on 1 January.
    ssb = np.append(fit.by_year("ssb"), numbers[-1] @ fit.population("spawning_output")[-1])
    biomass = (numbers * fit.population("weight")).sum(axis=1)
    return {
        "N": numbers.sum(axis=1),
        "recruits": numbers[:, 0],
        "logR.dev": np.append(fit.spread(recruitment_deviations(fit), 0.0), 0.0),
        "SSB": ssb,
        "SSB.SSBmsy": ssb / points["ssb_msy"],
        "SSB.msst": ssb / points["msst"],
        f"SSB.SSB{proxy}": ssb / points["ssb_spr"],
        f"SSB.msst{proxy}": ssb / (points["ssb_spr"] * msst_share(fit)),
        "B": biomass * fit.to_t,
        "B.B0": biomass / Equilibria(fit)["biomass"][0],
    }


def _static_spr(fit: BaseFit) -> Floats:
    """The spawning potential ratio if each year's mortality lasted."""

    def per_recruit(mortality: Floats) -> Floats:
        by_year = zip(mortality, fit.population("spawning_output")[:-1], strict=True)
        time = fit.numbers["spawning.time"]
        return np.array([spawning_per_recruit(*of_year, time) for of_year in by_year])

    return per_recruit(total_mortality(fit)) / per_recruit(fit.population("natural_mortality")[:-1])


def predicted_removals(fit: BaseFit) -> DataFrame:
    columns = {"year": np.array(fit.years, float)}
    for catch in fit.removals():
        name = f"{LETTERS[catch.kind]}.{bam_name(catch.fleet)}"
        columns[f"{name}.{'gutklb' if fit.is_gutted else 'klb'}"] = catch.klb.sum(axis=1)
        columns[f"{name}.knum"] = catch.fish.sum(axis=1) / 1000
    return DataFrame(columns, fit.years)
