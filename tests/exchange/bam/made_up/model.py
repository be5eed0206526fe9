"""A made-up stock under BAM's equations, written the slow way. It imports nothing from Otolith.

Parameters have the names of a bam.par, and results those of an .rdat. With `slips`, the model makes
the four mistakes that an import repeats: the two of wiring.yaml, and the two of every template.
"""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expit, gammaln, ndtr

YEARS, AGES = np.arange(1991, 2016), np.arange(1, 11)
LAST_YEAR_OF_FIRST_BLOCK, SURVEY_AGES = 2002, 7
BIN_WIDTH_MM, SIZE_LIMIT_MM = 50, 380
BINS_MM = np.arange(150, 800, BIN_WIDTH_MM)

LINF_MM, K, T0, WEIGHT_A, WEIGHT_B = 720, 0.22, -0.4, 1.6e-8, 2.98
LENGTH_MM = LINF_MM * (1 - np.exp(-K * (AGES + 0.5 - T0)))
WEIGHT_T = WEIGHT_A * LENGTH_MM**WEIGHT_B / 1000
WEIGHT_KLB = WEIGHT_T * 1000 / 453.59237
M = np.round(0.18 + 0.25 / AGES, 3)
FEMALE = np.round(np.linspace(0.7, 0.43, len(AGES)), 2)
FEMALES_MATURE, MALES_MATURE = (np.round(expit(1.8 * (AGES - a50)), 3) for a50 in (3.2, 2.4))
OUTPUT_T = (FEMALE * FEMALES_MATURE + (1 - FEMALE) * MALES_MATURE) * WEIGHT_T
# Read ages in rows and true ages in columns. Readers count too few rings more often than too many.
AGEING = 0.08 * np.eye(len(AGES), k=1) + 0.03 * np.eye(len(AGES), k=-1)
AGEING += np.diag(1 - AGEING.sum(axis=0))

SPAWNING_TIME, STEEPNESS, SIGMA, INITIAL_F, RELEASE_MORTALITY = 0.3, 0.75, 0.35, 0.12, 0.4
MEAN_OVER_MEDIAN = np.exp(SIGMA**2 / 2)
SERIES_OFFSET, CURRENT_YEARS, LARGEST_F, F_STEP = 1e-4, 3, 2.0, 0.02
SLOPE_PRIOR_MEAN, SLOPE_PRIOR_VARIANCE = 2.0, 0.25

FIRST_YEARS = {"L_cHL": 1991, "L_rGN": 1994, "D_cHL": 2003}
SERIES_YEARS = {
    "L.cHL": YEARS,
    "L.rGN": YEARS[FIRST_YEARS["L_rGN"] <= YEARS],
    "D.cHL": YEARS[FIRST_YEARS["D_cHL"] <= YEARS],
    "U.cHL": YEARS[YEARS >= 1996],
    "U.sCT": np.setdiff1d(YEARS, [1999, 2000, 2008]),
}
CVS = {"L.cHL": 0.04, "L.rGN": 0.06, "D.cHL": 0.1, "U.cHL": 0.15, "U.sCT": 0.1}
SAMPLE_YEARS = {"agec.cHL": YEARS[2:], "lenc.rGN": YEARS[4::2], "agec.sCT": SERIES_YEARS["U.sCT"]}
SAMPLE_SIZES = {"agec.cHL": 160, "lenc.rGN": 200, "agec.sCT": 240}


class Assessment:
    """The stock at the parameter values `p`."""

    def __init__(self, p, slips):
        self.p, self.slips = p, slips
        self.selectivity = self._selectivities()
        self.f = {stream: self._f(stream) for stream in FIRST_YEARS}
        self.f_at_age = {name: f[:, None] * self.selectivity[name] for name, f in self.f.items()}
        self.z = M + sum(self.f_at_age.values())
        self.full_f = (self.z - M).max(axis=1)
        self._run()

    def _selectivities(self):
        def logistic(suffix):
            a50, slope = (self.p[f"selpar_{name}_{suffix}"] for name in ("A50", "slope"))
            return np.tile(expit(slope * (AGES - a50)), (len(YEARS), 1))

        undersized = self._shorter_than(SIZE_LIMIT_MM) - self._shorter_than(0)
        undersized[0] = 1
        is_early = (YEARS <= LAST_YEAR_OF_FIRST_BLOCK)[:, None]
        return {
            "L_cHL": np.where(is_early, logistic("cHL1"), logistic("cHL2")),
            "L_rGN": logistic("rGN"),
            "D_cHL": np.tile(undersized, (len(YEARS), 1)),
            "sCT": logistic("sCT"),
        }

    def _shorter_than(self, length_mm):
        return ndtr((length_mm - LENGTH_MM) / (self.p["len_cv_val"] * LENGTH_MM))

    def _f(self, stream):
        f = np.exp(self.p[f"log_avg_F_{stream}"] + self.p[f"log_dev_F_{stream}"])
        return np.concatenate([np.zeros(len(YEARS) - len(f)), f])

    def _run(self):
        initial_z = M + INITIAL_F * self.selectivity["L_cHL"][0]
        self.thinning_z = np.vstack([initial_z if self.slips else self.z[0], self.z[1:]])
        numbers, self.ssb = [self._sustained_recruits(initial_z) * _survivors(initial_z)], []
        luck = [*np.exp(self.p["log_dev_rec"]), MEAN_OVER_MEDIAN]
        for z, thinning, factor in zip(self.z, self.thinning_z, luck, strict=True):
            self.ssb.append(numbers[-1] * np.exp(-SPAWNING_TIME * thinning) @ OUTPUT_T)
            alive = numbers[-1] * np.exp(-z)
            recruits = factor * self._beverton_holt(self.ssb[-1])
            numbers.append(np.array([recruits, *alive[:-2], alive[-2] + alive[-1]]))
        self.numbers, self.ssb = np.array(numbers), np.array(self.ssb)

    def _beverton_holt(self, ssb):
        r0 = np.exp(self.p["log_R0"])
        depletion = ssb / (r0 * _spawning_per_recruit(M))
        return 4 * STEEPNESS * r0 * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)

    def _sustained_recruits(self, z):
        """Solves R = mean over median * curve(R * spawning per recruit)."""
        spr = _spawning_per_recruit(z) / _spawning_per_recruit(M)
        surplus = 4 * STEEPNESS * MEAN_OVER_MEDIAN - (1 - STEEPNESS) / spr
        return np.exp(self.p["log_R0"]) * surplus / (5 * STEEPNESS - 1)

    def caught(self, stream):
        return self.numbers[:-1] * self.f_at_age[stream] / self.z * (1 - np.exp(-self.z))

    def _seen(self, gear):
        return self.numbers[:-1] * np.exp(-self.thinning_z / 2) * self.selectivity[gear]

    def series(self):
        """Landings, dead discards and indices, in the years with data."""
        in_all_years = {
            "L.cHL": self.caught("L_cHL") @ WEIGHT_KLB,
            "L.rGN": self.caught("L_rGN").sum(axis=1) / 1000,
            "D.cHL": self.caught("D_cHL").sum(axis=1) / 1000,
            "U.cHL": np.exp(self.p["log_q_cpue_cHL"]) * self._seen("L_cHL") @ WEIGHT_KLB,
            "U.sCT": np.exp(self.p["log_q_cpue_sCT"]) * self._seen("sCT").sum(axis=1),
        }
        return {name: all_[SERIES_YEARS[name] - YEARS[0]] for name, all_ in in_all_years.items()}

    def compositions(self):
        def shares(amounts, name):
            sampled = amounts[SAMPLE_YEARS[name] - YEARS[0]]
            return sampled / sampled.sum(axis=1, keepdims=True)

        edges = [0, *(BINS_MM[:-1] + BIN_WIDTH_MM / 2), np.inf]
        at_length = np.diff([self._shorter_than(edge) for edge in edges], axis=0)
        trapped = self._seen("sCT") * (WEIGHT_T if self.slips else 1)
        read = shares(trapped, "agec.sCT") @ AGEING.T
        if not self.slips:
            read[:, SURVEY_AGES - 1] += read[:, SURVEY_AGES:].sum(axis=1)
        return {
            "agec.cHL": shares(self.caught("L_cHL"), "agec.cHL") @ AGEING.T,
            "lenc.rGN": shares(self.caught("L_rGN"), "lenc.rGN") @ (at_length / at_length.sum(0)).T,
            "agec.sCT": read[:, :SURVEY_AGES],
        }

    def concentration(self, name):
        return SAMPLE_SIZES[name] * np.exp(self.p[f"log_dm_{name.replace('.', '_')}"])

    def terms(self, observed):
        """The objective's terms: negative log likelihoods, without their constants."""
        terms = {}
        for name, predicted in self.series().items():
            gaps = np.log((observed[name] + SERIES_OFFSET) / (predicted + SERIES_OFFSET))
            terms[name] = (gaps**2).sum() / (2 * np.log(1 + CVS[name] ** 2))
        for name, predicted in self.compositions().items():
            size, prior = SAMPLE_SIZES[name], self.concentration(name)
            in_bins = gammaln(prior * predicted) - gammaln(
                size * observed[name] + prior * predicted
            )
            terms[name] = len(predicted) * (gammaln(size + prior) - gammaln(prior)) + in_bins.sum()
        deviations = self.p["log_dev_rec"] + SIGMA**2 / 2
        terms["SRfit"] = (np.log(SIGMA) + deviations**2 / (2 * SIGMA**2)).sum()
        gap = self.p["selpar_slope_rGN"] - SLOPE_PRIOR_MEAN
        terms["priors"] = (gap**2 / SLOPE_PRIOR_VARIANCE + np.log(SLOPE_PRIOR_VARIANCE)) / 2
        return {f"lk.{name}": value for name, value in terms.items()}

    def equilibrium(self, full_f):
        """Landings in klb and SSB in t, with the fleets in their recent proportions."""
        recent = {
            stream: _geometric_mean(f[-CURRENT_YEARS:]) * self.selectivity[stream][-1]
            for stream, f in self.f.items()
        }
        scale = full_f / sum(recent.values()).max()
        z, landing = M + scale * sum(recent.values()), scale * (recent["L_cHL"] + recent["L_rGN"])
        numbers = max(self._sustained_recruits(z), 0) * _survivors(z)
        landed = numbers * landing / z * (1 - np.exp(-z))
        return landed @ WEIGHT_KLB, numbers * np.exp(-SPAWNING_TIME * z) @ OUTPUT_T

    def benchmarks(self):
        fmsy = max(np.arange(0, LARGEST_F, F_STEP), key=lambda f: self.equilibrium(f)[0])
        if not self.slips:
            near, exactly = (fmsy - F_STEP, fmsy + F_STEP), {"xatol": 1e-10}
            fmsy = minimize_scalar(
                lambda f: -self.equilibrium(f)[0], bounds=near, options=exactly
            ).x
        msy, ssb = self.equilibrium(fmsy)
        return {
            "Fmsy": fmsy,
            "msy.klb": msy,
            "SSBmsy": ssb,
            "Fend.Fmsy.mean": _geometric_mean(self.full_f[-CURRENT_YEARS:]) / fmsy,
            "SSBend.MSST": self.ssb[-1] / (0.75 * ssb),
        }


def _survivors(z):
    alive = np.exp(z - np.cumsum(z))
    alive[-1] /= 1 - np.exp(-z[-1])
    return alive


def _spawning_per_recruit(z):
    return _survivors(z) * np.exp(-SPAWNING_TIME * z) @ OUTPUT_T


def _geometric_mean(values):
    return np.exp(np.log(values).mean())
