# South Atlantic black sea bass, as in the SEDAR update of 2005. An example, not management advice.
# The structure, bounds and weights are the report's. README.md compares the results.
format: 2
name: black-sea-bass
description: South Atlantic black sea bass, 1967-2003. Data from SEDAR. Not management advice.
years: [1967, 2003]
ages: [0, 11]
units: {biomass: t_whole, catch: t_whole}

data:
  landings: data/landings.csv
  indices: data/indices.csv
  length_compositions: data/length_compositions.csv
  biology: data/biology.csv
  yields: data/production_yields.csv
  other_indices: data/production_indices.csv

natural_mortality: 0.3
growth: {linf_mm: 544.5, k: 0.16, t0: -1.16, cv: 1, cv_multiplier_at_age: {table: length_cv}}
length_weight: {a: 4.3435e-8, b: 2.794}
length_bins: {probability: density_at_midpoint}
spawning:  # Black sea bass change sex, so mature males count too.
  proportion_female: {table: proportion_female}
  female_maturity: {table: female_maturity}
  male_maturity: {form: given, values: 1, at_ages: {0: 0}}

recruitment:
  steepness: {bounds: [0.3, 0.9]}
  sigma: 0.28  # For projections. The fit has sums of squares in place of a likelihood.
  bias_correction: false
  lag_years: 1
  deviations:
    sum_to_zero: true
    bounds: [-3, 3]
    weight: 0
    penalties:
      - {weight: 1}
      - {last_year: 1977, weight: 1000}
      - {first_year: 2001, weight: 1000}

initial:
  equilibrium: true
  fleets:
    - {of: handline, mean_of_years: [1973, 1982]}
    - {of: trap, mean_of_years: [1973, 1982]}
    - {of: other, mean_of_years: [1973, 1982]}
    - {of: headboat, mean_of_years: [1978, 1982]}
    - {of: mrfss, mean_of_years: [1978, 1982]}
  r0_multiplier: {start: 1, bounds: [0.1, 3]}
  depletion: {target: 0.75, weight: 1000000}

fishing:
  full_f: sum_of_landings
  smooth_f: {years: [1998, 2003], weight: 50}
  high_f: {above: 5, form: squared, weight: 1000}

likelihoods: {log_sd: cv, series_offset: 0.001, multinomial_offset: 0.001}

# Size limits began in 1983 and rose in 1999. There are no data on discards: a fleet releases
# what it would have landed under an earlier limit, and 15% of those fish die.
fleets:
  handline:
    landings: &commercial
      unit: t_whole
      weight: 500
      f_without_data: [{years: [1967, 1972], mean_of_years: [1973, 1982]}]
    selectivity:
      1967: {same_as: handline, year: 1983}  # No commercial lengths were taken before 1984.
      1983: &logistic {form: logistic, a50: {bounds: [0, 6]}, slope: {bounds: [0.1, 10]}}
      1999: *logistic
    length_composition: &multinomial {likelihood: multinomial}
    discards:
      mortality: 0.15
      f_without_data: [{years: [1983, 2003], of: handline, same_year: true, times: 0.15}]
      selectivity:
        1967: {form: difference, of: {same_as: handline, year: 1982}, minus: {same_as: handline}}
        1999: {form: difference, of: {same_as: handline, year: 1998}, minus: {same_as: handline}}
  trap:
    landings: *commercial
    selectivity: {1967: {same_as: trap, year: 1983}, 1983: *logistic, 1999: *logistic}
    length_composition: *multinomial
    discards:
      mortality: 0.15
      f_without_data: [{years: [1983, 2003], of: trap, same_year: true, times: 0.15}]
      selectivity:
        1967: {form: difference, of: {same_as: trap, year: 1982}, minus: {same_as: trap}}
        1999: {form: difference, of: {same_as: trap, year: 1998}, minus: {same_as: trap}}
  other:
    landings: *commercial
    selectivity: {form: logistic, a50: {bounds: [0, 6]}, slope: {bounds: [1, 10]}}
    length_composition: *multinomial
  headboat:
    landings: &recreational
      unit: t_whole
      weight: 500
      f_without_data: [{years: [1967, 1977], mean_of_years: [1978, 1982]}]
    selectivity: {1967: *logistic, 1983: *logistic, 1999: *logistic}
    length_composition: *multinomial
    index: {measures: weight, time: 0, weight: 10}
    discards:
      mortality: 0.15
      f_without_data: [{years: [1983, 2003], of: headboat, same_year: true, times: 0.15}]
      selectivity: {form: difference, of: {same_as: headboat, year: 1982}, minus: {same_as: headboat}}
  mrfss:  # Its dead releases are counted in its landings.
    landings: *recreational
    selectivity: {same_as: headboat}
    length_composition: *multinomial

surveys:
  hook_line:
    selectivity: *logistic
    index: &survey_index {time: 0, weight: 10}
    length_composition: *multinomial
  snapper_trap: &trap_survey
    selectivity:
      form: double_logistic
      a50: {bounds: [0, 6]}
      slope: {bounds: [0.1, 10]}
      descent_offset: {bounds: [0.1, 12]}
      descent_slope: {bounds: [0, 10]}
    index: *survey_index
    length_composition: *multinomial
  blackfish_trap: *trap_survey
  chevron_trap: *trap_survey

reference_points:
  msst: one_minus_m
  current_f_years: 1
  current_ssb: next_year
  simulated_msy: {populations: 1000, truncate_sd: 2}

projections:  # Landings stay at their mean of 2001-2003 until management starts in 2007.
  interim_years: 3
  interim: {landings: current}
  management_years: 10
  max_f: 10
  paths: 2000
  recruitment: {truncate_sd: 2}
  scenarios:
    constant_landings: {rebuild: landings}

diagnostics:
  sensitivities:  # The report's.
    low M: {natural_mortality: 0.2}
    high M: {natural_mortality: 0.4}
    low steepness: {recruitment.steepness: 0.4}
    high steepness: {recruitment.steepness: 0.8}
    low M and steepness: {natural_mortality: 0.2, recruitment.steepness: 0.4}
    low M and high steepness: {natural_mortality: 0.2, recruitment.steepness: 0.8}
    high M and low steepness: {natural_mortality: 0.4, recruitment.steepness: 0.4}
    high M and steepness: {natural_mortality: 0.4, recruitment.steepness: 0.8}

production:  # A cross-check. Its yields reach further back.
  first_year: 1950
  msy_bounds: [200, 200000]
  k_bounds: [1000, 1500000]
  max_f: 4
  bootstrap: {trials: 0}
