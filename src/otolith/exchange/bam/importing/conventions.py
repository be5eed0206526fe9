"""The wiring that goes without saying, because all templates name and use these items alike."""

from itertools import pairwise

from otolith.exchange.bam.files.formulas import FormulaError
from otolith.exchange.bam.importing.controls import Starts, vector
from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.trees import Tree, without_empty
from otolith.exchange.bam.importing.wiring import Slip
from otolith.schemas.stock.reference_points import ReferencePoints
from otolith.schemas.stock.sections import NEWEST_FORMAT

BIOLOGY_ITEMS = {
    "natural_mortality": ("set_M",),
    "proportion_female": ("obs_prop_f",),
    "female_maturity": ("obs_maturity_f",),
    "male_maturity": ("obs_maturity_m",),
    "batches": ("fecpar_batches", "set_fecpar_batches"),
}
_RECRUITMENT_CURVES = {1: "beverton_holt", 2: "ricker", 3: "mean"}
_SPR_RECRUITS_FROM_CURVE = 2
_USUAL_DZERO = 1e-5
_PROJECTED_F = {1: "current", 2: "msy", 3: "spr_30", 4: "spr_40"}


def stock_conventions(scope: Scope, given: Tree, starts: Starts) -> Tree:
    """The settings of the whole stock, as opposed to those of its fleets."""
    return without_empty(
        {
            "format": NEWEST_FORMAT,
            "years": ["=styr", "=endyr"],
            "ages": ["=agebins[1]", "=agebins[nages]"],
            "natural_mortality": "=set_M_constant[1]",
            "natural_mortality_at_age": {
                "values": {"table": "natural_mortality"},
                "for_rate": "=set_M_constant[1]",
            },
            "growth": {"suffix": ""},
            "length_weight": {"a": "=wgtpar_a", "b": "=wgtpar_b"},
            "length_bins": _length_bins(scope),
            "spawning": _spawning(scope, given.get("spawning") or {}),
            "recruitment": _recruitment(scope, starts),
            "initial": _initial(scope, starts),
            "fishing": _fishing(scope),
            "likelihoods": {"series_offset": _USUAL_DZERO},
            "reference_points": _reference_points(scope),
            "projections": _projections(scope),
        }
    )


def common_slips(scope: Scope) -> list[Slip]:
    """The slips that every template has."""
    slips = [
        Slip(
            what="The first year's spawners and surveys are thinned by the mortality of the "
            "years before it.",
            changes={"initial.first_year_survey_mortality": "equilibrium"},
        )
    ]
    if scope.get("n_iter_spr") > 1:
        slips.append(
            Slip(
                what="Fmsy and its proxy are taken from a grid, and not found exactly.",
                changes={"reference_points.f_step": "=max_F_spr_msy / (n_iter_spr - 1)"},
            )
        )
    midpoints, width = scope.get("lenbins", []), scope.get("lenbins_width")
    if any(abs(after - before - width) > 1e-9 for before, after in pairwise(midpoints)):
        upper = [midpoint + width / 2 for midpoint in midpoints[:-1]]
        lower = [0.0, *upper[:-1], midpoints[-1] - width / 2]
        slips.append(
            Slip(
                what="lenbins_width is not the distance between bins, so their edges are off.",
                changes={"length_bins.lower_edges_mm": lower, "length_bins.upper_edges_mm": upper},
            )
        )
    return slips


def _length_bins(scope: Scope) -> Tree:
    has_lengths = any(name.startswith("obs_lenc_") for name in scope.data)
    return {"midpoints_mm": "=lenbins"} if "lenbins" in scope and not has_lengths else {}


def _spawning(scope: Scope, given: Tree) -> Tree:
    spawning: Tree = {
        "time": "=spawn_time_frac",
        "proportion_female": {"table": "proportion_female"},
        "female_maturity": {"table": "female_maturity"},
    }
    if "eggs_per_batch" in given or "eggs_at_age" in given:
        if batches := scope.first_of(*BIOLOGY_ITEMS["batches"]):
            is_by_age = isinstance(scope[batches], list)
            spawning["batches"] = {"table": "batches"} if is_by_age else f"={batches}"
        spawning["eggs_per_unit"] = "=fecpar_scale" if "fecpar_scale" in scope else None
    elif "gonad_weight_g" not in given and "obs_maturity_m" in scope:
        spawning["male_maturity"] = {"table": "male_maturity"}
    return without_empty(spawning)


def _recruitment(scope: Scope, starts: Starts) -> Tree:
    switch = scope.get("SR_switch", 1)
    if switch not in _RECRUITMENT_CURVES:
        raise FormulaError(f"SR_switch is {switch:g}. It must be 1, 2 or 3.")
    curve = _RECRUITMENT_CURVES[switch]
    return without_empty(
        {
            "curve": curve,
            "log_r0": "=set_log_R0",
            "steepness": None if curve == "mean" else "=set_steep",
            "sigma": "=set_rec_sigma",
            "autocorrelation": "=set_R_autocorr",
            "bias_correction": "=set_BiasCor" if scope["set_BiasCor"] > 0 else None,
            "deviations": _recruitment_deviations(scope, starts),
        }
    )


def _recruitment_deviations(scope: Scope, starts: Starts) -> Tree:
    first, last = scope["styr_rec_dev"], scope["endyr_rec_dev"]
    in_dat = scope.get("set_log_dev_vals_rec", [0.0] * int(last - first + 1))
    penalties = []
    if scope.get("set_w_rec_early") > 0 and scope["endyr_rec_phase1"] > first:
        penalties.append({"last_year": "=endyr_rec_phase1", "weight": "=set_w_rec_early"})
    if scope.get("set_w_rec_end") > 0 and scope["endyr_rec_phase2"] < last:
        penalties.append({"first_year": "=endyr_rec_phase2 + 1", "weight": "=set_w_rec_end"})
    return without_empty(
        {
            "years": [first, last],
            "sum_to_zero": True,
            **vector(scope["set_log_dev_rec"], centred(starts.vector("log_dev_rec", in_dat))),
            "weight": unless_one(scope, "set_w_rec"),
            "penalties": penalties,
        }
    )


def _initial(scope: Scope, starts: Starts) -> Tree:
    control = scope["set_log_dev_Nage"]
    in_dat = scope.get("set_log_dev_vals_Nage", [0.0] * int(scope["nages"] - 1))
    if control[2] <= 0 and not any(in_dat):
        return {"equilibrium": True}
    deviations = vector(control, starts.vector("log_dev_Nage", in_dat))
    deviations["weight"] = unless_one(scope, "set_w_Nage_init")
    return {"age_deviations": without_empty(deviations)}


def _fishing(scope: Scope) -> Tree:
    fishing: Tree = {}
    if scope.get("set_w_fullF") > 0:
        fishing["high_f"] = {"above": 3, "weight": "=set_w_fullF"}
    # BAM drops this penalty in its last phase.
    phases = [scope[name][3] for name in scope.data if scope.is_control_row(name)]
    if scope.get("set_w_Ftune") > 0 and scope.get("set_Ftune") > 0 and max(phases) > 1:
        fishing["target_f"] = {
            "year": "=set_Ftune_yr",
            "f": "=set_Ftune",
            "weight": "=set_w_Ftune",
            "last_phase": max(phases) - 1,
        }
    return fishing


def _reference_points(scope: Scope) -> Tree:
    points: Tree = {"current_years": "=selpar_n_yrs_wgted"}
    # BAM's grid only had to hold its base fit's Fmsy. A replicate with a high M needs more room.
    if scope["max_F_spr_msy"] > ReferencePoints.model_fields["max_f"].default:
        points["max_f"] = "=max_F_spr_msy"
    if "styr_rec_spr" in scope and scope.get("SPR_rec_switch") != _SPR_RECRUITS_FROM_CURVE:
        points["spr_recruits"] = "mean_estimated"
        points["spr_recruit_years"] = ["=styr_rec_spr", "=endyr_rec_spr"]
    return points


def _projections(scope: Scope) -> Tree:
    """BAM's built-in projection, as one scenario beside the standard ones."""
    last_year, switch = scope["endyr"], scope.get("Fproj_switch", None)
    if switch is None or scope.get("endyr_proj") <= last_year:
        return {}
    if switch not in _PROJECTED_F:
        raise FormulaError(f"Fproj_switch is {switch:g}. It must be 1, 2, 3 or 4.")
    managed_from = max(scope["styr_regs"], last_year + 1)
    scenario = {"f": _PROJECTED_F[switch], "times": unless_one(scope, "Fproj_mult")}
    return {
        "interim_years": int(managed_from - last_year - 1),
        "management_years": int(max(scope["endyr_proj"] - managed_from + 1, 1)),
        "scenarios": {"bam": without_empty(scenario) | {"recruitment": {"source": "curve"}}},
    }


def unless_one(scope: Scope, name: str) -> str | None:
    """A formula for a weight, or None where the stock file's default of 1 says the same."""
    return None if scope.get(name, 1.0) == 1 else f"={name}"


def centred(deviations: list[float]) -> list[float]:
    """ADMB subtracts the mean of a vector of deviations before the model sees it."""
    mean = sum(deviations) / len(deviations)
    return [round(deviation - mean, 12) for deviation in deviations]
