name: made-up
description: A made-up stock, simulated for tests

length_weight: {unit: kg}

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cHL1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: cHL2}
    index: {measures: weight}
    discards:
      selectivity: {form: below_size_limit, size_limit_mm: =sizelim1, at_ages: {1: 1}}
  rGN:
    landings: {unit: thousand_fish}
    selectivity: {form: logistic, suffix: rGN}
surveys:
  sCT: {selectivity: {form: logistic, suffix: sCT}}

initial: {fleets: [cHL], f: =set_F_init}
likelihoods: {series_offset: 1.0e-4}

template:
  random_walk: [cHL]
  assumes: {rec_alt1_switch: 0}

slips:
  - what: The survey's ages are shares of its catch by weight.
    changes: {surveys.sCT.age_composition.proportions_of: weight}
  - what: The survey's oldest fish are left out of its last age.
    changes: {template.older_ages: dropped}
