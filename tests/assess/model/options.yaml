# Each option of the model, as changes by path to the small stock.
double logistic:
  fleets.line.selectivity: {form: double_logistic, a50: {start: 2.2}, descent_offset: {start: 3.1}}
dome not rescaled:
  fleets.line.selectivity:
    form: double_logistic
    a50: {start: 2.2}
    descent_offset: {start: 3.1}
    rescale: false
logistic exponential:
  fleets.line.selectivity: {form: logistic_exponential, peak_age: 4}
joined logistic:
  fleets.line.selectivity: {form: joined_logistic, peak_age: 3, floor: {}}
blocks:
  fleets.line.selectivity:
    2003: {form: logistic}
    2007: {form: double_logistic, a50: {start: 2.2}, descent_offset: {start: 3.1}}
    2030: {form: logistic}
hold:
  fleets.line.selectivity:
    form: double_logistic
    a50: {start: 2.2}
    descent_offset: {start: 3.1}
    hold_from_age: 6
flat after peak:
  fleets.line.selectivity:
    form: double_logistic
    a50: {start: 2.2}
    descent_offset: {start: 3.1}
    flat_after_peak: true
yearly a50:
  fleets.line.selectivity: {form: logistic, a50_deviations: {years: [2004, 2008], sd: 0.5}}
shared curve:
  fleets.line.selectivity:
    2001: {form: logistic}
    2006: {form: double_logistic, a50: {start: 2.2}, descent_offset: {start: 3.1}}
  fleets.sport.selectivity: {same_as: line}
one year's curve:
  fleets.line.selectivity:
    2001: {form: logistic}
    2006: {form: double_logistic, a50: {start: 2.2}, descent_offset: {start: 3.1}}
  surveys.trap.selectivity: {same_as: line, year: 2002}
shared parameter:
  fleets.sport.selectivity.slope: {same_as: fleets.line.selectivity.slope}
values at ages:
  fleets.line.discards.selectivity:
    form: given
    values: 0.1
    at_ages: {1: {logit: {}}, 2: 1, 3: {}}
size limit:
  fleets.line.discards.selectivity: {form: below_size_limit, size_limit_mm: 380}
size limit of another curve:
  fleets.line.discards.selectivity: {form: below_size_limit, size_limit_mm: 380, growth: landed}
maximum:
  fleets.line.selectivity:
    2001: {form: logistic}
    2006: {form: double_logistic, a50: {start: 2.2}, descent_offset: {start: 3.1}}
  fleets.line.discards.selectivity: {form: maximum, of: line}
difference:
  fleets.line.discards.selectivity:
    form: difference
    of: {same_as: line, shift_ages: 2}
    minus: {same_as: line}
    rescale: true
mixture:
  fleets.line.discards.selectivity:
    form: mixture
    parts: [{share: 0.7, curve: {form: double_logistic, a50: {start: 2.2}, descent_offset: {start: 3.1}}}, {share: 0.3, curve: {same_as: sport}}]
estimated growth:
  growth: {linf_mm: {start: 600}, k: {start: 0.3}, t0: {start: -0.5}, cv: {}}
constant length sd:
  growth.sd_mm: {start: 45}
length cv by age:
  growth.cv_multiplier_at_age: [1.4, 1.2, 1, 1, 1, 0.9, 0.9, 0.8]
lengths of another curve:
  growth_curves.landed: {linf_mm: {start: 600}, k: {start: 0.3}, t0: {start: -0.5}, cv: {}}
  fleets.sport.length_composition.growth: landed
density at midpoints:
  length_bins.probability: density_at_midpoint
bin edges:
  length_bins.upper_edges_mm: [210, 260, 310, 360, 410, 460, 510, 560, 610]
weight by period:
  fleets.line.catch_weight: {2001: {}, 2007: {growth: landed}}
weight over bins:
  fleets.line.catch_weight: {length: mean_of_bins}
weight above a limit:
  fleets.line.catch_weight: {length: mean_of_bins, above_mm: 290}
given weight:
  fleets.line.catch_weight: {whole_kg: [0.3, 0.6, 1, 1.3, 1.6, 1.8, 2, 2.1]}
gutted relation:
  fleets.line.catch_weight: {length_weight: {a: 9e-06, b: 3.02, unit: g, basis: gutted}}
estimated M:
  natural_mortality: {start: 0.25}
given M at age:
  natural_mortality_at_age: {values: [0.6, 0.4, 0.3, 0.3, 0.3, 0.2, 0.2, 0.2], for_rate: 0.25}
Lorenzen by weight:
  growth: {linf_mm: {start: 600}, k: {start: 0.3}, t0: {start: -0.5}, cv: {}}
  natural_mortality_at_age: {lorenzen: {ages: [2, 20]}}
Lorenzen by length:
  natural_mortality_at_age: {lorenzen: {of: length, growth: landed}}
maturity by year:
  spawning.female_maturity: {table: maturity}
ogives:
  growth.k: {start: 0.3}
  spawning.female_maturity: {form: ogive, link: gompertz, by: length, intercept: -4, coefficient: 0.01}
  spawning.male_maturity: {form: ogive, link: probit, intercept: {start: -2}, coefficient: 0.8, times: 0.9}
  fleets.line.selectivity: {form: ogive, by: length, growth: landed, intercept: {start: -6}, coefficient: 0.02}
both sexes:
  spawning.male_maturity: 1
  spawning.proportion_female: {form: logistic, a50: 5, slope: -1}
gonad weight:
  spawning.gonad_weight_g: {of: weight_g, a: 0.0001, b: 1.7}
eggs by length:
  spawning.eggs_per_batch:
    a: 0.02
    b: 2.7
    intercept: -10000.0
    convert_size: [4, 0.9]
    smallest_size: 380
    when_smaller: 50000.0
  spawning.batches: [10, 11, 12, 13, 14, 15, 16, 17]
  spawning.eggs_per_unit: 1000000.0
eggs by weight:
  spawning.eggs_per_batch: {form: exponential, of: weight_g, a: 7, b: 0.002}
eggs at age:
  spawning.eggs_at_age: [1, 2, 4, 8, 12, 16, 20, 30]
estimated steepness:
  recruitment.steepness: {start: 0.6}
Ricker:
  recruitment.curve: ricker
  recruitment.steepness: {}
mean recruitment:
  recruitment.curve: mean
autocorrelation:
  recruitment.autocorrelation: {start: 0.4}
  recruitment.sigma: {}
no bias correction:
  recruitment.bias_correction: false
given bias correction:
  recruitment.bias_correction: 1.05
recruits of the same year:
  recruitment.lag_years: 0
recruits after three years:
  recruitment.lag_years: 3
deviations from the first year:
  recruitment.deviations.years: [2001, 2010]
deviations not centred:
  recruitment.deviations.sum_to_zero: false
early and late recruits:
  recruitment.deviations.penalties: [{last_year: 2004}, {first_year: 2011, weight: 9}]
initial F:
  initial.f: {start: 0.1}
  initial.fleets: [line, sport]
unfished start:
  initial.fleets: []
initial F ratio:
  initial.f_multiplier: {start: 0.6}
  initial.fleets: [line, line.discards, {of: sport, trend_of: line}]
given shares:
  initial.f: 0.2
  initial.fleets: [{of: line, share: 0.3}, {of: sport, share: 0.7}]
shares of another total:
  initial.f: 0.2
  initial.fleets: [{of: line, selectivity_of: line.discards}]
  initial.shares_relative_to: [line, {of: sport, mean_of_years: all}]
initial ages:
  initial.age_deviations: {weight: 2}
first year not at equilibrium:
  initial.equilibrium: false
  recruitment.sigma: {start: 0.5}
format 2 with a deviation in the first year:
  format: 2
  recruitment.deviations.years: [2001, 2010]
initial recruits:
  initial.r0_multiplier: {start: 0.8}
  initial.depletion: {target: 0.5, weight: 30}
initial numbers:
  initial.numbers_at_age:
    - 500000.0
    - 400000.0
    - 300000.0
    - 200000.0
    - 100000.0
    - 90000.0
    - 60000.0
    - 90000.0
first year at equilibrium:
  initial.f: 0.3
  initial.first_year_survey_mortality: equilibrium
F before the data:
  fleets.sport.landings.f_without_data: [{years: [2001, 2003], mean_of_years: [2005, 2007]}]
F tied to landings:
  fleets.line.discards.f_without_data:
    - {years: [2002, 2006], of: line, same_year: true, times: 0.25}
discard mortality by period:
  fleets.line.discards.mortality: {2001: 0.4, 2009: 0.2}
discard mortality by gear:
  fleets.line.discards.mortality: null
  fleets.line.discards.mortality_by_gear: {hook: 0.2, pot: {2001: 0.1, 2010: 0.05}}
creep:
  fleets.line.index.creep: {rate: {start: 0.02}, until: 2009}
density dependence:
  fleets.line.index.density_dependence: {exponent: {start: 0.3}, from_age: 3}
random walk across gaps:
  surveys.trap.index.random_walk: {sd: 0.1}
survey time:
  surveys.trap.index.time: 0
index weights:
  fleets.line.index.weight: 0.5
  fleets.line.index.cv_divisor: 2.5
one fitted CV:
  fleets.line.discards.fitted_cv: 0.05
index left out:
  fleets.line.index.weight: 0
CV as log sd:
  likelihoods.log_sd: cv
  likelihoods.series_offset: 0.001
multinomial:
  fleets.line.age_composition.likelihood: multinomial
  fleets.line.age_composition.weight: 0.2
robust multinomial:
  fleets.line.age_composition.likelihood: robust_multinomial
  fleets.line.age_composition.sample_size_multiplier: 0.7
Dirichlet offset:
  likelihoods.dirichlet_offset: 0.001
small samples left out:
  fleets.line.age_composition.min_sample_size: 41
pooled lengths:
  fleets.line.discards.length_composition.predicted_from: {2010: {2008: 1, 2009: 2, 2010: 5}}
ages of other years:
  surveys.trap.age_composition.predicted_from: {2004: 2003, 2006: 2004}
ages by weight:
  surveys.trap.age_composition.proportions_of: weight
older ages dropped:
  surveys.trap.age_composition.older_ages: dropped
high F:
  fishing.high_f: {above: 0.05}
high summed F:
  fishing.full_f: sum
  fishing.high_f: {above: 0.05, form: squared, weight: 50}
smooth F:
  fishing.full_f: sum_of_landings
  fishing.smooth_f: {years: [2008, 2012], weight: 50}
target F:
  fishing.target_f: {year: 2005, f: 0.4, weight: 10}
normal prior:
  fleets.line.selectivity.a50: {prior: {normal: [3, 0.5], weight: 2}}
lognormal prior:
  fleets.line.selectivity.slope: {prior: {lognormal: [3, 0.5]}}
beta prior:
  recruitment.steepness: {prior: {beta: [0.72, 0.17]}}
