name: greater-amberjack
description: South Atlantic greater amberjack, SEDAR 59

length_weight: {unit: g}

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity: {form: logistic, suffix: cHL1}
    index: {measures: weight}
    discards:
      selectivity: {form: below_size_limit, size_limit_mm: =sizelim1, at_ages: {1: 1}}
  rGN:
    landings: {unit: thousand_fish}
    selectivity: {form: logistic, suffix: rGN1}
    discards:
      selectivity: {form: logistic_exponential, suffix: GRD}
      length_composition:
        predicted_from:
          =yrs_lenc_rGN_D[1]: =pair(yrs_lenc_pool_rGND, nfish_lenc_pool_rGND)
surveys:
  rHB: {selectivity: {same_as: rGN}}
  sVD: {selectivity: 1}

likelihoods: {series_offset: 1.0e-4}

template:
  random_walk: [cHL, rHB]
