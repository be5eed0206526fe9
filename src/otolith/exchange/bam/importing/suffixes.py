"""The items that belong to one curve, which BAM marks with a common suffix."""

from otolith.exchange.bam.files.formulas import FormulaError
from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.trees import Tree
from otolith.schemas.errors import suggest

_RISING: dict[str, tuple[str, ...]] = {
    "a50": ("selpar_A50", "selpar_L50", "selpar_L51", "A50_sel"),
    "slope": ("selpar_slope", "selpar_slope1", "slope_sel"),
}
_STEMS: dict[str, dict[str, tuple[str, ...]]] = {
    "logistic": _RISING,
    "double_logistic": _RISING
    | {
        "descent_offset": ("selpar_A502", "selpar_L52", "A502_sel"),
        "descent_slope": ("selpar_slope2", "slope2_sel"),
    },
    # Some templates reuse the double logistic's names for this form.
    "logistic_exponential": _RISING
    | {
        "peak_age": ("selpar_afull", "selpar_slope2"),
        "descent_width": ("selpar_sigma", "selpar_A502"),
    },
    "growth": {"linf_mm": ("Linf",), "k": ("K",), "t0": ("t0",), "cv": ("len_cv", "len_cv_val")},
}


def curve_items(form: str, suffix: str, scope: Scope) -> dict[str, str | None]:
    """For each setting of the form, the item with this suffix, if there is one."""
    if form not in _STEMS:
        raise FormulaError(f"a suffix needs a form with parameters. {suggest(form, _STEMS)}")
    return {
        key: scope.first_of(*(f"set_{stem}_{suffix}".rstrip("_") for stem in stems))
        for key, stems in _STEMS[form].items()
    }


def selectivity_suffixes(scope: Scope) -> list[str]:
    """The suffixes of all selectivity curves in bam.dat, in its order."""
    prefixes = [f"set_{stem}_" for stem in _RISING["a50"]]
    return [
        name.removeprefix(prefix)
        for name in scope.data
        for prefix in prefixes
        if name.startswith(prefix)
    ]


def spelled_out(curve: Tree, scope: Scope) -> Tree:
    """The curve with a formula for each of its parameters, in place of its `suffix`."""
    form, suffix = str(curve.get("form", "growth")), str(curve["suffix"])
    given = {key: value for key, value in curve.items() if key != "suffix"}
    result = {"form": form} if "form" in curve else {}
    for key, name in curve_items(form, suffix, scope).items():
        if name is not None:
            is_age = key == "peak_age" and scope.is_control_row(name)
            result[key] = f"={name}[1]" if is_age else f"={name}"
        # A curve that only gives weights, such as that of females, has no CV.
        elif key not in given and not (key == "cv" and suffix):
            missing = f"set_{_STEMS[form][key][0]}_{suffix}".rstrip("_")
            raise FormulaError(f"bam.dat has no item '{missing}'. {suggest(missing, scope.data)}")
    return result | given
