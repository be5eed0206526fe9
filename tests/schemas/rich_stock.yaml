# For the data of tests/assess/small_stock.py, with as many kinds of number as fit together.
name: rich
years: [2001, 2012]
ages: [1, 8]
natural_mortality: 0.3
natural_mortality_at_age: {lorenzen: {exponent: -0.3, ages: [1, 12]}}
growth: {linf_mm: 600, k: 0.3, t0: -0.5, cv: {start: 0.12, bounds: [0.05, 0.3], phase: 3}}
growth_curves: {landed: {linf_mm: 640, k: 0.28, sd_mm: 50, cv_multiplier_at_age: 1.1}}
length_weight: {a: 1.2e-8, b: 3}
whole_per_gutted: 1.1
length_bins: {midpoints_mm: [200, 250, 300, 350, 400, 450, 500, 550, 600, 650]}
spawning:
  time: 0.3
  proportion_female: {2001: 0.5, 2006: 0.6}
  female_maturity: {form: ogive, by: length, intercept: -7, coefficient: 0.02, at_ages: {1: 0}}
  eggs_per_batch: {intercept: 10, a: 0.01, b: 2.5, convert_size: [3, 0.9], smallest_size: 250}
  batches: 20
  eggs_per_unit: 1e6
recruitment:
  log_r0: {start: 13, prior: {normal: [13, 2], weight: 0.5}}
  steepness: {start: 0.8, prior: {beta: [0.8, 0.05]}}
  sigma: {prior: {lognormal: [0.5, 0.1]}}
  autocorrelation: 0.2
  bias_correction: 1.1
  lag_years: 1
  deviations: {years: [2002, 2011], weight: 1, penalties: [{first_year: 2009, weight: 2}]}
initial:
  fleets: [{of: line, mean_of_years: 2}, {of: sport, mean_of_years: [2004, 2006], share: 0.2}]
  f: 0.1
  f_multiplier: 0.9
  age_deviations: {start: 0, bounds: [-5, 5], weight: 2}
  depletion: {target: 0.7, weight: 3}
fleets:
  line:
    landings: {cv: {2001: 0.1, 2006: 0.05}, fitted_cv: 0.05, log_f: {start: -2}}
    selectivity:
      2001: {form: logistic, a50: {start: 2}, a50_deviations: {years: [2003, 2005], sd: 0.3}}
      2007: {form: joined_logistic, peak_age: 5, descent_a50: 7, descent_slope: 1, floor: 0.4}
    catch_weight: {growth: landed, length: mean_of_bins, above_mm: 250}
    index:
      measures: weight
      time: 0.4
      cv_divisor: 1.5
      creep: {rate: 0.02, until: 2008}
      density_dependence: {exponent: 0.1, from_age: 2}
    age_composition: {sample_size_multiplier: 0.5, predicted_from: {2005: {2004: 1, 2005: 2}}}
    discards:
      mortality: {2001: 0.3, 2008: 0.2}
      f_without_data: [{years: [2001, 2004], mean_of_years: 2, times: 0.5}]
      selectivity: {form: below_size_limit, size_limit_mm: 400, shift_ages: 1, hold_from_age: 6}
  sport:
    selectivity:
      form: mixture
      parts:
        - {share: 0.5, curve: {same_as: line, year: 2002}}
        - {share: 0.5, curve: {form: double_logistic, descent_offset: 3, descent_slope: 1}}
    length_composition: {likelihood: multinomial, min_sample_size: 5}
surveys:
  trap:
    selectivity: {form: logistic_exponential, peak_age: 3, slope: 2, descent_width: 4}
    index: {random_walk: {sd: 0.1}}
fishing:
  high_f: {above: 2, weight: 1}
  smooth_f: {years: [2009, 2012]}
  target_f: {year: 2010, f: 0.3, last_phase: 2}
likelihoods: {series_offset: 0.001, multinomial_offset: 0.001, dirichlet_offset: 0.001}
reference_points:
  spr_percent: 40
  spr_recruits: mean_estimated
  spr_recruit_years: [2003, 2010]
  external_curve: {years: [2003, 2012], steepness_bounds: [0.3, 0.9], bootstrap: 5}
  msst: 0.7
  current_years: 2
  current_f_years: 1
  max_f: 4
  f_step: 0.001
  other_spr_percents: [25]
  percents_of_reference: [75]
  simulated_msy: {populations: 4, years: 20, sigma: 0.4, truncate_sd: 2}
ensemble:
  replicates: 4
  seed: 2
  scouts: 0
  cold_starts: 0
  draw:
    natural_mortality: {integers: [15, 22], power: -1, times: 5.4}
    growth.k: {normal: [0.3, 0.02], between: [0.2, 0.4]}
    fleets.line.discards.mortality.2001: {beta: [3, 7]}
  draw_jointly:
    size: {paths: [growth.linf_mm, growth.t0], mean: [600, -0.5], covariance: [[25, 0], [0, 0.01]]}
  catch_multipliers: {early: {of: line, years: [2001, 2004], lognormal: [1, 0.2]}}
  filters: {tails: {of: fmsy, trim: 0.01}}
projections:
  interim_years: 1
  interim: {2013: {landings: 100}}
  management_years: 3
  paths: 20
  p_star: 0.3
  max_f: 5
  standard: [acceptable_catch]
  recruitment: {source: mean, years: [2004, 2010], times: 0.9, sigma: 0.3, truncate_sd: 2}
  rebuilding: {year: 2020, probability: 0.6, target_ssb: 1000}
  scenarios:
    steps: {f: 0.1, times: 0.5, then: {2015: {landed_fish: 1000}, 2016: {rebuild: f}}}
    closed: {moratorium: {effort: [0.5, 1], release_mortality: {sport: 0.2}}}
    shared: {landings: 50, shares: {line: 0.5, sport: 0.5}}
retrospective: {peels: 1, changes: {1: {growth.k: 0.29}}}
diagnostics:
  jitter: {starts: 1, spread: 0.1}
  missing_catch: {from_years: [2006]}
  reweighting: {rounds: 1, tolerance: 0.5}
  hindcast: {peels: 1, years_ahead: 1}
  profiles: {of: {natural_mortality: {between: [0.2, 0.4]}}, points: 3}
  self_test: {replicates: 1}
  sensitivities: {low: {natural_mortality: {times: 0.8}, growth.linf_mm: 590}}
  scorecard: {mohns_rho: [-0.2, 0.3], status_change: 0.3}
