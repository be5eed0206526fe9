# South Atlantic gag, with the data of SEDAR 10 (2006). An example, not management advice.
format: 2
name: gag
description: South Atlantic gag, 1962-2004. Data from SEDAR 10. Not management advice.
years: [1962, 2004]
ages: [0, 20]
units: {biomass: klb_gutted, catch: klb_gutted}

data:
  landings_by_gear: data/commercial_landings_by_gear.csv
  landings: data/recreational_landings.csv
  discards: data/releases.csv
  indices: data/indices.csv
  age_compositions: data/age_compositions.csv
  length_compositions: data/length_compositions.csv
  biology: [data/maturity.csv, data/proportion_female.csv]
  yields: data/production_yields.csv
  other_indices: data/production_indices.csv

natural_mortality: 0.14
natural_mortality_at_age:
  lorenzen: {ages: [0, 30], growth: specimens}
growth: {linf_mm: {start: 1051}, k: {start: 0.24}, t0: {start: -0.48}, cv: {start: 0.1}}
growth_curves:
  specimens: {linf_mm: 1051, k: 0.24, t0: -0.48}
length_weight: {a: 3.7996e-8, b: 2.943, unit: lb, basis: gutted}
spawning:  # Gag change sex, so mature males count too.
  proportion_female: {table: proportion_female}
  female_maturity: {table: female_maturity}
  male_maturity: {table: male_maturity}

recruitment:
  steepness: 0.85  # These data cannot estimate it, so it is SEDAR 24's value from meta-analysis.
  lag_years: 1
  deviations: {years: [1963, 2002]}

# The weights follow one rule:
# - landings and discards are fitted closely, at a CV of 0.05, and resampled with their printed CVs;
# - each index and composition is tuned until its residuals have the spread that it claims.
weighting:
  indices: sdnr
  compositions: francis
  # Too few years to tune. Each keeps its estimated Dirichlet-multinomial dispersion.
  leave_alone: [age_composition.diving, length_composition.diving]

fleets:
  handline:
    landings:
      source: commercial
      gears: [handline, longline, trawl, other]
      unit: klb_gutted
      cv: {1983: 0.30, 1994: 0.05}
      cv_between_years: linear
      fitted_cv: 0.05
    selectivity:  # Size limits began in 1992 and rose in 1999.
      1962: {form: logistic}
      1992: {form: logistic}
      1999: {form: logistic}
    discards:
      mortality: 0.40
      fitted_cv: 0.05
      selectivity:  # Fish that would be landed two years later.
        form: difference
        of: {same_as: handline, year: 2004, shift_ages: 2}
        minus: {same_as: handline, year: 2004}
    index: {measures: weight, time: 0}
  diving:
    landings:
      source: commercial
      gears: [diving]
      unit: klb_gutted
      cv: {1983: 0.30, 1994: 0.05}
      cv_between_years: linear
      fitted_cv: 0.05
      interpolate: [1977, 1978, 1980]
    selectivity: {form: double_logistic, descent_offset: 1}  # SEDAR 10's offset.
  headboat:
    landings: {fitted_cv: 0.05}
    selectivity:
      1962: {form: logistic}
      # The data hardly settle these slopes: without priors, many replicates put them on a bound.
      1992: {form: logistic, slope: {prior: {normal: [2, 1]}}}
      1999: {form: logistic, slope: {prior: {normal: [2, 1]}}}
    discards:
      mortality: 0.25
      fitted_cv: 0.05
      selectivity:
        form: difference
        of: {same_as: headboat, year: 2004, shift_ages: 2}
        minus: {same_as: headboat, year: 2004}
    index: {time: 0}
  mrfss:
    landings: {fitted_cv: 0.05}
    selectivity: {same_as: headboat}
    discards: {mortality: 0.25, fitted_cv: 0.05, selectivity: {same_as: headboat.discards}}
    index: {time: 0}

reference_points: {msst: one_minus_m, current_f_years: 1, current_ssb: next_year}  # As in SEDAR 10.

production:  # A cross-check, with the settings of SEDAR 10's ASPIC run.
  b1_over_k: 0.9
  msy_bounds: [100, 2000]
  k_bounds: [1200, 40000]
  max_f: 4
  bootstrap: {trials: 600}

diagnostics:  # All are on by default. These runs take the place of the standard ones.
  sensitivities:
    low natural mortality: {natural_mortality: 0.10}
    high natural mortality: {natural_mortality: 0.18}
    low steepness: {recruitment.steepness: 0.75}
    high steepness: {recruitment.steepness: 0.95}
    printed index CVs: {weighting.indices: null}
    females alone spawn: {spawning.male_maturity: 0}
    half the MRFSS landings: {fleets.mrfss.landings: {times: 0.5}}
    more MRFSS landings: {fleets.mrfss.landings: {times: 1.5}}

ensemble:
  replicates: 1000
  draw:
    natural_mortality: {normal: [0.14, 0.02], between: [0.10, 0.18]}
    recruitment.steepness: {beta: [5.5, 1.81], between: [0.6, 0.95]}
    fleets.handline.discards.mortality: {uniform: [0.30, 0.50]}
    fleets.headboat.discards.mortality: {uniform: [0.15, 0.35]}
    fleets.mrfss.discards.mortality: {uniform: [0.15, 0.35]}
