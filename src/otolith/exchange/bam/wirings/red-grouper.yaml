name: red-grouper
description: South Atlantic red grouper, SEDAR 53

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cHL2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: cHL3}
    index: {measures: weight}
    discards:
      selectivity: {same_as: rHB.discards}
      f_without_data: [{years: [=endyr_selex_phase1 + 1, =styr_D_cHL - 1], mean_of_years: all}]
  cOT:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: double_logistic, suffix: cOT2}
      =endyr_selex_phase2 + 1: {form: double_logistic, suffix: cOT2, a50: =set_selpar_A50_cOT3}
  rHB:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {form: logistic, suffix: rHB1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: rHB2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: rHB3}
    discards:
      selectivity:
        =styr:
          form: below_size_limit
          size_limit_mm: =sizelim1
          at_ages: {1: {logit: =set_selpar_age1logit_D}, 2: 1}
        =endyr_selex_phase2 + 1:
          form: below_size_limit
          size_limit_mm: =sizelim2
          at_ages: {1: {logit: =set_selpar_age1logit_D}, 2: 1}
      f_without_data: [{years: [=endyr_selex_phase1 + 1, =styr_D_rHB - 1], mean_of_years: all}]
  rGN:
    landings:
      unit: thousand_fish
      f_without_data: [{years: [=styr, =styr_L_rGN - 1], mean_of_years: 3}]
    selectivity:
      =styr: {same_as: rHB}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: rGN3}
    discards:
      selectivity: {same_as: rHB.discards}
surveys:
  sCT:
    selectivity: {form: double_logistic, suffix: sCT}

likelihoods: {series_offset: 1.0e-4}

template:
  random_walk: [cHL, rHB]
