name: snowy-grouper
description: South Atlantic snowy grouper, SEDAR 36 Update

initial: {fleets: [cHL, rGN], f: =set_F_init}

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity: {form: logistic, suffix: cHL1, hold_from_age: =nages_agec}
  cLL:
    landings: {unit: klb_whole}
    selectivity: {form: logistic, suffix: cLL1}
  rGN:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {form: logistic_exponential, suffix: rGN1, hold_from_age: =nages_agec}
      =endyr_selex_phase1 + 1: {form: logistic_exponential, suffix: rGN2, hold_from_age: =nages_agec}
      =endyr_selex_phase2 + 1: {form: logistic_exponential, suffix: rGN3, hold_from_age: =nages_agec}
surveys:
  sCT:
    selectivity: {form: logistic_exponential, suffix: sCT, hold_from_age: =nages_agec}
  sVL:
    selectivity: {form: logistic, suffix: sVL}

likelihoods: {series_offset: 1.0e-4}

slips:
  - what: Predicted ages past the last bin are dropped, not added to it.
    changes: {template.older_ages: dropped}
