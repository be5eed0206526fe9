name: red-porgy
description: South Atlantic red porgy, SEDAR 60

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cHL2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: cHL3}
    discards:
      selectivity: {form: maximum, of: cHL}
      f_without_data: [{years: [=endyr_selex_phase1 + 1, =styr_D_cHL - 1], mean_of_years: all}]
  cTW:
    landings: {unit: klb_whole}
    selectivity: {form: logistic, suffix: cTW}
    length_composition:
      predicted_from:
        =yrs_lenc_cTW[1]: =pair(yrs_lenc_pool_cTW, nfish_lenc_pool_cTW)
  rHB:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {form: logistic, suffix: rHB1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: rHB2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: rHB3}
    discards:
      selectivity: {form: maximum, of: rHB}
      f_without_data: [{years: [=endyr_selex_phase1 + 1, =styr_D_rHB - 1], mean_of_years: all}]
  rGN:
    landings: {unit: thousand_fish}
    selectivity: {same_as: rHB}
    discards:
      selectivity: {same_as: rHB.discards}
surveys:
  sCT:
    selectivity: {form: logistic, suffix: sCT}

likelihoods: {series_offset: 1.0e-4}
reference_points: {msst: one_minus_m}

template:
  random_walk: [rHB]
