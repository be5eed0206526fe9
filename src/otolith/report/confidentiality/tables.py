"""The policy of each result table: which of its rows and columns are public."""

from otolith.report.confidentiality.omissions import public_omission
from otolith.report.confidentiality.settings import public_member, public_run
from otolith.report.confidentiality.table_policy import TablePolicy
from otolith.report.confidentiality.texts import public_doubt, public_fit, public_term
from otolith.report.confidentiality.warnings import public_warning


def _is_open(data_set: str, year: str = "year") -> str:
    return f"NOT list_contains($cells, concat({data_set}, ' ', {year}))"


def _with_limits(columns: str) -> str:
    return " ".join(f"{name} {name}_lower {name}_upper" for name in columns.split())


_SERIES, _INDEX = "kind || '.' || fleet", "'index.' || fleet"
_COMPOSITION = "concat(measure, '_composition.', fleet, if(kind = 'discards', '.discards', ''))"
_IS_BASE = "analysis = 'base'"
# One fleet's F is the whole F less the others', so all fleets lose the year.
_HAS_OPEN_CATCHES = "NOT list_contains($catch_years, year)"
_HAS_NO_HIDDEN_CATCH = "len($catch_years) = 0"
_IS_OPEN_PARAMETER = "NOT (ends_with(path, '.log_f') AND list_contains($catch_years, year_or_age))"
# A cohort's curve rests on each year in which it was aged.
_IS_OPEN_CURVE = f"""list_bool_and(list_transform(
    if($by_cohort, generate_series(coalesce(first_age, 0), coalesce(last_age, 200)), [0]),
    lambda age: {_is_open("'age_composition.' || fleet", "year + age")}
))"""

_FIT, _UNITS = "analysis member", "ssb_unit biomass_unit catch_unit"
_CATCH, _STOCK = "landings landed_fish dead_discards discarded_fish", "f_full ssb biomass recruits"

_OF_THE_MODEL = {
    "fits": TablePolicy(
        f"{_FIT} converged kept objective max_gradient evaluations",
        judged="reason",
        judge=public_fit,
    ),
    "timeseries": TablePolicy(f"{_FIT} year {_STOCK} ssb_unit biomass_unit"),
    "reference_points": TablePolicy(
        f"""{_FIT} r0 ssb0 fmsy msy ssb_msy biomass_msy recruits_msy dead_discards_msy f_spr
        yield_spr ssb_spr f_reference ssb_reference msst f_current ssb_current f_over_reference
        ssb_over_reference ssb_over_msst basis {_UNITS}"""
    ),
    "parameters": TablePolicy(
        f"{_FIT} path year_or_age on_bound",
        rows=_IS_BASE,
        shown_if={"estimate standard_error lower upper": _IS_OPEN_PARAMETER},
    ),
    "settings": TablePolicy(
        f"{_FIT} path value", rows=f"{_HAS_NO_HIDDEN_CATCH} OR NOT contains(path, '.log_f')"
    ),
    # A fleet's mean log F, less the years that are shown, gives those that are not.
    "standard_errors": TablePolicy(
        f"{_FIT} quantity year estimate standard_error",
        rows=f"{_HAS_NO_HIDDEN_CATCH} OR NOT contains(quantity, '.')",
    ),
    "weights": TablePolicy("data_set path value sdnr"),
    "cautions": TablePolicy(
        "kind subject message", rows=f"{_HAS_NO_HIDDEN_CATCH} OR NOT contains(subject, '.log_f')"
    ),
    "objective_terms": TablePolicy(f"{_FIT} term value"),
    "series_fits": TablePolicy(
        f"{_FIT} fleet kind year observed predicted unit log_sd catchability fitted",
        rows=_is_open(_SERIES),
    ),
    "composition_fits": TablePolicy(
        f"""{_FIT} fleet kind measure year bin observed predicted sample_size effective_sample_size
        fish fitted""",
        rows=_is_open(_COMPOSITION),
    ),
    "population": TablePolicy(
        f"""{_FIT} year age fish length_mm weight proportion_female female_maturity male_maturity
        spawning_output natural_mortality ssb_unit biomass_unit""",
        # With the selectivities, F at age can be solved for each fleet's.
        shown_if={"fishing_mortality initial_fishing_mortality": _HAS_OPEN_CATCHES},
    ),
    "catch_at_age": TablePolicy(
        f"{_FIT} fleet kind year age selectivity weight catch_unit",
        shown_if={"f fish": f"f = 0 OR {_HAS_OPEN_CATCHES}"},
    ),
    "recruitment": TablePolicy(f"{_FIT} year parent_ssb recruits log_deviation ssb_unit"),
    "equilibrium": TablePolicy(f"{_FIT} spr yield_per_recruit {_STOCK} {_CATCH} {_UNITS}"),
}

_OF_ADVICE = {
    "benchmarks": TablePolicy(
        f"""benchmark {_STOCK} {_CATCH} spr yield_per_recruit f_current_over_f ssb_current_over_ssb
        note {_UNITS}"""
    ),
    "benchmark_ages": TablePolicy("benchmark age fish"),
    "benchmark_ranges": TablePolicy("method quantity estimate p05 p10 p20 p80 p90 p95 trials unit"),
    "static_spr": TablePolicy("year spr", shown_if={"exploitation": _HAS_OPEN_CATCHES}),
    "ensemble_filters": TablePolicy("filter rule rejected"),
    "status_probabilities": TablePolicy(
        "status probability monte_carlo_error lower upper replicates"
    ),
    "ensemble_drivers": TablePolicy("quantity path rank_correlation variance_share"),
    "advice": TablePolicy(
        f"""scenario year period {_CATCH} {_STOCK} overfishing_limit p_overfishing
        p_overfishing_error p_f_above_reference p_overfished p_rebuilt p_shortfall shortfall
        {_UNITS}"""
    ),
    # The fleets' shares are means of the last few years, of which the others are shown.
    "advice_by_fleet": TablePolicy(
        f"scenario year fleet {_CATCH} catch_unit", rows="NOT $hides_current_catch"
    ),
    "projections": TablePolicy(f"scenario year statistic {_CATCH} {_STOCK} shortfall {_UNITS}"),
    "scenarios": TablePolicy(
        """scenario rule recruitment paths replicates rebuilding_probability rebuilt_year
        earliest_year rebuilding_deadline generation_time rebuilding_f rebuilding_landings note
        catch_unit"""
    ),
}

_OF_DIAGNOSTICS = {
    "diagnostics": TablePolicy(
        "test subject",
        shown_if={"value": f"{_HAS_NO_HIDDEN_CATCH} OR NOT contains(subject, '.log_f')"},
    ),
    "members": TablePolicy(f"{_FIT} name path value", judged="changes", judge=public_member),
    "jitter_starts": TablePolicy(withheld="member path year_or_age start"),
    "correlations": TablePolicy("parameter other_parameter correlation"),
    "residuals": TablePolicy(
        "data_set year observed predicted residual angle_degrees", rows=_is_open("data_set")
    ),
    "composition_residuals": TablePolicy("data_set year bin residual", rows=_is_open("data_set")),
    # A forecast is set beside the last value seen, which may be of any earlier year.
    "hindcasts": TablePolicy(
        "data_set years_off year observed predicted naive",
        rows="NOT list_contains($data_sets, data_set)",
    ),
    "scorecard": TablePolicy("position test mark subject value meaning rule"),
}

_OF_ESTIMATION = {
    "estimation_steps": TablePolicy("step part method records aic drawn"),
    # A delta-GLM's coefficients are those of its years and its vessels.
    "estimates": TablePolicy(
        "step part parameter estimate standard_error lower upper",
        rows="starts_with(step, 'life_history.') OR part IN ('selection', 'process_sd')",
    ),
    "estimate_covariances": TablePolicy(withheld="step part first second covariance"),
    "estimation_warnings": TablePolicy("step", judged="message", judge=public_doubt),
    "life_history_fits": TablePolicy("step part x_name y_name x fish observed predicted"),
    "ageing_error": TablePolicy("true_age read_age probability"),
    "catch_curves": TablePolicy(
        "fleet year method first_age last_age z standard_error note", rows=_IS_OPEN_CURVE
    ),
    "standardised_indices": TablePolicy(
        "fleet year value cv nominal trips positive_trips",
        rows=_is_open(_INDEX),
        withheld="vessels",
    ),
    "index_terms": TablePolicy(
        "fleet distribution step term gain added", judged="problem", judge=public_term
    ),
    "index_quantiles": TablePolicy("fleet distribution expected observed"),
    "index_residuals": TablePolicy(
        "fleet distribution factor level trips mean sd",
        rows=f"factor = 'year' AND {_is_open(_INDEX, 'level')}",
    ),
}

_OF_PRODUCTION = {
    "production": TablePolicy(
        """msy k b1_over_k r bmsy fmsy b_over_bmsy f_over_fmsy yield_at_fmsy equilibrium_yield unit
        converged objective mse contrast nearness starts agreeing_starts trials replaced_trials"""
    ),
    "production_estimates": TablePolicy(
        "quantity estimate bias cv lower upper percentile_lower percentile_upper"
    ),
    "production_trials": TablePolicy(withheld="trial quantity value"),
    # The model takes its yields exactly, so its biomass gives them back.
    "production_timeseries": TablePolicy(
        f"""year biomass mean_biomass yield surplus_production f unit
        {_with_limits("b_over_bmsy f_over_fmsy")}""",
        rows="NOT $hides_yields",
    ),
    "production_indices": TablePolicy(
        "fleet q weight observations sse mse inverse_variance_weight r_squared"
    ),
    "production_fits": TablePolicy(
        "fleet year predicted", rows="NOT $hides_yields", shown_if={"observed": _is_open(_INDEX)}
    ),
    "production_projections": TablePolicy(
        f"""scenario year {_with_limits("biomass b_over_bmsy f f_over_fmsy yield")}
        share_above_bmsy share_short_of_yield unit"""
    ),
}

_OF_THE_DATA = {
    "runs": TablePolicy(
        """stock description started_at finished_at seed replicates snapshot otolith_version
        versions platform""",
        judged="stock_text settings",
        judge=public_run,
        withheld="stock_file flow_run_id",
    ),
    "labels": TablePolicy(withheld="label is_set changed_at note"),
    "deliveries": TablePolicy(
        "delivery_id source file sha256 records replaced_records is_ingested", withheld="options"
    ),
    "reconciliation": TablePolicy(
        "fleet kind sector year step rule unit change total",
        rows=f"""{_is_open(_SERIES)} AND {_is_open("'reconciliation.' || sector")}""",
    ),
    "warnings": TablePolicy(
        "check_name year", judged="subject score message reason", judge=public_warning
    ),
    "omissions": TablePolicy(
        "source file part count matters", judged="place reason", judge=public_omission
    ),
    "sample_sizes": TablePolicy(
        "fleet measure year fish trips is_kept",
        # The rest, times the fleet's landings, can be one state's or one dealer's.
        shown_if={"sampled_share": "sampled_share = 1 OR NOT list_contains($fleets, fleet)"},
        withheld="vessels",
    ),
    "record_counts": TablePolicy("source subject year records"),
    "confidential_cells": TablePolicy("data_set year reason"),
}

TABLE_POLICIES = (
    _OF_THE_MODEL | _OF_ADVICE | _OF_DIAGNOSTICS | _OF_ESTIMATION | _OF_PRODUCTION | _OF_THE_DATA
)
