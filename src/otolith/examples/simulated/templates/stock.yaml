# A simulated stock. No record in this folder is real; README.md says how they were made.
format: 2
name: simulated
description: A simulated stock (seed $seed), from source records to status. No record is real.
years: [$year_1, 2023]
ages: [1, 12]
units: {biomass: t_whole, catch: klb_whole}

data:
  als: data/als.csv
  foss: data/foss.csv
  logbook: data/logbook.csv
  tip: data/tip.csv
  mrip_trip: data/mrip_trip.csv
  mrip_catch: data/mrip_catch.csv
  mrip_size: data/mrip_size.csv
  mrip_estimates: data/mrip_estimates.csv
  mrip_query: data/mrip_query.csv
  genrec: data/genrec.csv
  headboat: data/headboat.csv
  headboat_samples: data/headboat_samples.csv
  survey: data/survey.csv
  survey_samples: data/survey_samples.csv
  biology: data/biology.csv

records:
  species:
    als: 9901
    foss: 999901
    logbook: 9901
    tip: 999901
    mrip: [9999999901, SIMULATED GROUPER]
    headboat: 901
    survey: 901
  states: [NC, SC, GA, FL]
  coast: atlantic
  commercial:
    source: als  # FOSS publishes the same landings.
    unclassified: {species: 9900, classified: [9901, 9902]}
  recreational:
    source: mrip_catch  # The estimates, the query export and genrec hold the same catch.
    monroe: atlantic
    missing_waves:
      - {year: $year_1, wave: 1, from_years: [$year_2, $year_4]}
    headboat_releases: {years: [$year_1, $year_4], scaled_over: [$year_5, 2023]}
  samples:
    length_from: {fork: {slope: 1.04}}
  compositions:
    handline:
      lengths: {by_landings: numbers}
      ages: {by_landings: numbers}
    longline:
      lengths: {by_landings: numbers}
      ages: {by_landings: numbers}
    headboat: {lengths: {}, ages: {}}
    recreational: {lengths: {}}
    trap_survey: {lengths: {}, ages: {}}
  nominal_indices:
    trap_survey: {per: set}

natural_mortality: 0.25
growth: {linf_mm: 900, k: 0.22, t0: -0.5, cv: 0.09}
length_weight: {a: 1.2e-8, b: 3.0, unit: kg}
whole_per_gutted: 1.1
length_bins:
  midpoints_mm:
    [250, 300, 350, 400, 450, 500, 550, 600, 650, 700, 750, 800, 850, 900, 950, 1000, 1050]
spawning:
  female_maturity: {table: maturity}
recruitment: {steepness: 0.75, sigma: 0.4}

fleets:
  handline:
    landings: {source: commercial, unit: klb_whole, cv: 0.03}
    age_composition: &multinomial {likelihood: multinomial}
    length_composition: *multinomial
    discards:
      source: logbook
      unit: thousand_fish
      cv: 0.15
      mortality: 0.4
      selectivity: [1, 0.8, 0.3, 0.05, 0, 0, 0, 0, 0, 0, 0, 0]
  longline:
    landings: {source: commercial, unit: klb_whole, cv: 0.05}
    age_composition: *multinomial
    length_composition: *multinomial
  headboat:
    landings: {source: recreational, unit: thousand_fish}
    age_composition: *multinomial
    length_composition: *multinomial
    discards:
      source: recreational
      unit: thousand_fish
      cv: {$year_1: 0.2, $year_5: 0.05}
      mortality: 0.2
      selectivity: {same_as: handline.discards}
  recreational:
    landings: {source: recreational, modes: [private, charter], unit: thousand_fish}
    selectivity: {same_as: headboat}
    length_composition: *multinomial
    discards:
      source: recreational
      unit: thousand_fish
      mortality: 0.2
      selectivity: {same_as: handline.discards}

surveys:
  trap_survey:
    age_composition: *multinomial
    length_composition: *multinomial

ensemble:
  replicates: 500
  draw:
    natural_mortality: {uniform: [0.2, 0.3]}
