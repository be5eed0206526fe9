# A made-up stock, with made-up data. It runs as it is; then put your own numbers in their place.
#   otolith check DIR   validates this file and the data
#   otolith fit DIR     fits the model once
#   otolith run DIR     runs the whole assessment and writes the report
format: 2
name: starter
description: A made-up stock with made-up data.
years: [2000, 2024]
ages: [1, 10]  # The last is a plus group.
units: {biomass: t_whole, catch: t_whole}

data:  # CSV files or spreadsheets. Only landings are needed, but an index and ages tell most.
  landings: data/landings.csv
  discards: data/discards.csv
  indices: data/indices.csv
  age_compositions: data/age_compositions.csv
  length_compositions: data/length_compositions.csv
  biology: data/biology.csv

# A plain number is fixed. To estimate it, write {start: 0.25, bounds: [0.1, 0.5]} instead.
natural_mortality: 0.25
growth: {linf_mm: 700, k: 0.25, t0: -0.5, cv: 0.1}
length_weight: {a: 1.2e-8, b: 3.0, unit: kg}  # Length is in mm.
spawning:
  female_maturity: {table: maturity}  # A column of biology.csv.

recruitment:  # Beverton-Holt. R0 and each year's deviation are estimated.
  steepness: 0.75
  sigma: 0.4

fleets:  # Named as in the data files.
  commercial:
    selectivity: {form: logistic}  # Or blocks: {2000: {form: logistic}, 2012: {form: logistic}}
  recreational:
    selectivity: {form: logistic}
    discards:
      mortality: 0.2  # The share of released fish that die.
      selectivity: {form: below_size_limit, size_limit_mm: 400}

surveys:
  trawl_survey:
    selectivity: {form: logistic}

reference_points:
  msst: 0.75  # The stock is overfished below this share of SSBmsy.

ensemble:  # Each replicate resamples the data, draws these settings, and is fitted again.
  replicates: 1000
  draw:
    natural_mortality: {uniform: [0.8, 1.2], relative: true}  # Times the value above.
    recruitment.steepness: {normal: [0.75, 0.08], between: [0.5, 0.95]}
    fleets.recreational.discards.mortality: {uniform: [0.1, 0.3]}
