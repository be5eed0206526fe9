"""The made-up stock's truth, data drawn from it, and both as BAM's files.

`python -m tests.exchange.bam.made_up.files FOLDER` writes them.
"""

import re
import shutil
import sys
from pathlib import Path

import numpy as np

from tests.exchange.bam.made_up import model
from tests.exchange.bam.made_up.model import AGES, YEARS

TEMPLATE, WIRING = (Path(__file__).with_name(name) for name in ("bam.tpl", "wiring.yaml"))
_LABEL = "# MADE UP for Otolith's tests. No such stock exists, and BAM has never run on it.\n"
_NO_PRIOR = [0, -1, 1]


def _truth():
    random = np.random.default_rng(1991)
    truth = {
        "log_R0": 13.1,
        "len_cv_val": 0.11,
        "selpar_A50_cHL1": 2.6,
        "selpar_slope_cHL1": 2.4,
        "selpar_A50_cHL2": 3.7,
        "selpar_slope_cHL2": 1.9,
        "selpar_A50_rGN": 2.1,
        "selpar_slope_rGN": 2.2,
        "selpar_A50_sCT": 1.8,
        "selpar_slope_sCT": 1.6,
        # Both indices average over 1, below which Otolith shrinks BAM's offset.
        "log_q_cpue_cHL": -6.7,
        "log_q_cpue_sCT": -13.1,
        "log_dm_agec_cHL": 0.4,
        "log_dm_lenc_rGN": 0.0,
        "log_dm_agec_sCT": 0.7,
    }
    deviations = random.normal(0, model.SIGMA, len(YEARS) - 1)
    truth["log_dev_rec"] = deviations - deviations.mean()
    # The stock is fished down, and then let recover in part.
    trends = {"L_cHL": [0.14, 0.42, 0.16], "L_rGN": [0.04, 0.12, 0.1], "D_cHL": [0.03, 0.03, 0.02]}
    for stream, trend in trends.items():
        years = YEARS[model.FIRST_YEARS[stream] <= YEARS]
        log_f = np.log(np.interp(years, [1991, 2004, 2015], trend))
        log_f += random.normal(0, 0.1, len(years))
        truth[f"log_avg_F_{stream}"] = log_f.mean()
        truth[f"log_dev_F_{stream}"] = log_f - log_f.mean()
    return truth


def _observed(stock):
    random, observed = np.random.default_rng(2015), {}
    for name, values in stock.series().items():
        log_sd = np.sqrt(np.log(1 + model.CVS[name] ** 2))
        observed[name] = values * random.lognormal(0, log_sd, len(values))
    for name, rows in stock.compositions().items():
        size, concentration = model.SAMPLE_SIZES[name], stock.concentration(name)
        counts = [random.multinomial(size, random.dirichlet(concentration * row)) for row in rows]
        observed[name] = np.array(counts) / size
    return observed


TRUTH = _truth()
TRUE_STOCK = model.Assessment(TRUTH, slips=False)
OBSERVED = _observed(TRUE_STOCK)


def _fixed(value, lower, upper):
    return [value, lower, upper, -1, *_NO_PRIOR]


def _estimated(start, lower, upper, phase, prior=_NO_PRIOR):
    return [start, lower, upper, phase, *prior]


def _settings():
    """No estimate starts at its true value."""
    slope_prior = [model.SLOPE_PRIOR_MEAN, model.SLOPE_PRIOR_VARIANCE, 3]
    curves = ("cHL1", "cHL2", "rGN", "sCT")
    return {
        "styr": YEARS[0],
        "endyr": YEARS[-1],
        "styr_rec_dev": YEARS[1],
        "endyr_rec_dev": YEARS[-1],
        "endyr_selex_phase1": model.LAST_YEAR_OF_FIRST_BLOCK,
        "nages": len(AGES),
        "agebins": AGES,
        "nages_agec": model.SURVEY_AGES,
        "nlenbins": len(model.BINS_MM),
        "lenbins_width": model.BIN_WIDTH_MM,
        "lenbins": model.BINS_MM,
        "set_Linf": _fixed(model.LINF_MM, 400, 1200),
        "set_K": _fixed(model.K, 0.05, 0.6),
        "set_t0": _fixed(model.T0, -3, 0),
        "set_len_cv": _estimated(0.15, 0.03, 0.4, 3),
        "wgtpar_a": model.WEIGHT_A,
        "wgtpar_b": model.WEIGHT_B,
        "set_M_constant": _fixed(0.23, 0.05, 0.6),
        "set_M": model.M,
        "spawn_time_frac": model.SPAWNING_TIME,
        "obs_prop_f": model.FEMALE,
        "obs_maturity_f": model.FEMALES_MATURE,
        "obs_maturity_m": model.MALES_MATURE,
        "age_error": model.AGEING,
        "SR_switch": 1,
        "rec_alt1_switch": 0,
        "set_log_R0": _estimated(14, 10, 17, 1),
        "set_steep": _fixed(model.STEEPNESS, 0.25, 0.98),
        "set_rec_sigma": _fixed(model.SIGMA, 0.1, 1.2),
        "set_R_autocorr": _fixed(0, -1, 1),
        "set_BiasCor": -1,
        "set_log_dev_rec": [-4, 4, 2],
        "set_F_init": _fixed(model.INITIAL_F, 0, 1),
        "set_log_dev_Nage": [-4, 4, -1],
        **{f"styr_{stream}": year for stream, year in model.FIRST_YEARS.items()},
        **{f"set_log_avg_F_{stream}": _estimated(-3, -9, 1, 1) for stream in model.FIRST_YEARS},
        **{f"set_log_dev_F_{stream}": [-8, 8, 1] for stream in model.FIRST_YEARS},
        **{f"set_selpar_A50_{curve}": _estimated(3, 0.2, 8, 2) for curve in curves},
        **{f"set_selpar_slope_{curve}": _estimated(1, 0.2, 9, 2) for curve in curves},
        "set_selpar_slope_rGN": _estimated(1, 0.2, 9, 2, slope_prior),
        "sizelim1": model.SIZE_LIMIT_MM,
        "set_Dmort_cHL": model.RELEASE_MORTALITY,
        "set_log_q_cpue_cHL": _estimated(-8, -14, -3, 1),
        "set_log_q_cpue_sCT": _estimated(-14, -19, -8, 1),
        "set_q_rate": 0,
        "set_q_DD_beta": 0,
        "set_q_DD_stage": 2,
        "set_log_dev_RWq": [-2, 2, -1],
        "set_RWq_var": 0.02,
        "set_w_L": 1,
        "set_w_fullF": 0,
        "set_w_Ftune": 0,
        "set_Ftune": 0.3,
        "set_Ftune_yr": 2011,
        "selpar_n_yrs_wgted": model.CURRENT_YEARS,
        "max_F_spr_msy": model.LARGEST_F,
        "n_iter_spr": round(model.LARGEST_F / model.F_STEP) + 1,
        "end_of_data_file": 999,
    }


def _observations():
    found = {
        "obs_L_cHL": OBSERVED["L.cHL"],
        "obs_L_rGN": OBSERVED["L.rGN"],
        "obs_released_cHL": OBSERVED["D.cHL"] / model.RELEASE_MORTALITY,
        "styr_cpue_cHL": model.SERIES_YEARS["U.cHL"][0],
        "obs_cpue_cHL": OBSERVED["U.cHL"],
        "nyr_cpue_sCT": len(model.SERIES_YEARS["U.sCT"]),
        "yrs_cpue_sCT": model.SERIES_YEARS["U.sCT"],
        "obs_cpue_sCT": OBSERVED["U.sCT"],
    }
    for name, cv in model.CVS.items():
        found[f"obs_cv_{name.replace('U.', 'cpue.').replace('.', '_')}"] = [cv] * len(
            OBSERVED[name]
        )
    for name, years in model.SAMPLE_YEARS.items():
        suffix, size = name.replace(".", "_"), model.SAMPLE_SIZES[name]
        found |= {
            f"nyr_{suffix}": len(years),
            f"yrs_{suffix}": years,
            f"nsamp_{suffix}": [size] * len(years),
            f"nfish_{suffix}": [3 * size] * len(years),
            f"obs_{suffix}": OBSERVED[name],
            f"set_log_dm_{suffix}": _estimated(1, -5, 5, 3),
        }
    return found


def items():
    """What bam.dat holds, by name and in the template's order."""
    values = _settings() | _observations()
    names = re.findall(r"^init_\w+ (\w+)", TEMPLATE.read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(names) == sorted(values)
    return {name: np.asarray(values[name]).tolist() for name in names}


def _blocks(values, heading):
    lines = []
    for name, value in values.items():
        rows = np.atleast_2d(value).tolist()
        lines += [heading.format(name), *(" ".join(map(repr, row)) for row in rows)]
    return _LABEL + "\n".join(lines) + "\n"


def write_files(folder, **changes):
    """Writes bam.dat, with any items changed, a bam.par of the truth, bam.tpl and wiring.yaml."""
    folder.mkdir(parents=True, exist_ok=True)
    assert changes.keys() <= items().keys()
    (folder / "bam.dat").write_text(_blocks(items() | changes, "# {}"), encoding="utf-8")
    (folder / "bam.par").write_text(_blocks(TRUTH, "# {}:"), encoding="utf-8")
    for file in (TEMPLATE, WIRING):
        shutil.copy(file, folder)
    return folder


if __name__ == "__main__":
    write_files(Path(sys.argv[1]))
