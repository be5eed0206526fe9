name: red-snapper
description: South Atlantic red snapper, SEDAR 73

growth_curves:
  L: {suffix: L}  # Of caught fish.
  "20": {suffix: "20"}  # Of landed fish under the 20-inch limit.
spawning:
  eggs_per_batch:
    intercept: =set_fecpar_a
    a: =set_fecpar_b
    b: =set_fecpar_c
    smallest_size: =set_fecpar_thresh
    when_smaller: =set_fecpar_min
initial: {fleets: [cHL], f: =set_F_init}

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cHL1}
      =limit: {form: logistic, suffix: cHL2}
      =closure: {form: logistic, suffix: cHL3}
    catch_weight: &landed
      =styr: {growth: L}
      =limit: {growth: "20"}
      =closure: {growth: L}
    index: {measures: weight}
    length_composition: {growth: L}
    discards:
      selectivity:
        =styr: {form: double_logistic, suffix: cHL2_D}
        =closure: {form: logistic, suffix: cHL3_D}
      length_composition:
        predicted_from:
          =yrs_lenc_cHL_D[1]: =pair(yrs_lenc_pool_cHLD1, nsamp_lenc_pool_cHLD1)
          =yrs_lenc_cHL_D[2]: =pair(yrs_lenc_pool_cHLD2, nsamp_lenc_pool_cHLD2)
  rHB:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {form: double_logistic, suffix: rHB1, hold_from_age: 10}
      =limit: {form: double_logistic, suffix: rHB2, hold_from_age: 10}
      =closure: {form: double_logistic, suffix: rHB3, hold_from_age: 10}
    catch_weight: *landed
    discards:
      selectivity:
        =styr: {form: double_logistic, suffix: rHB2_D}
        =closure: {form: double_logistic, suffix: rHB3_D, hold_from_age: 10}
  rGN:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {same_as: rHB}
      =limit: {form: double_logistic, suffix: rGN2, hold_from_age: 10}
      =closure: {form: logistic, suffix: rGN3, hold_from_age: 13}
    catch_weight: *landed
    discards:
      selectivity:
        =styr: {same_as: rHB.discards}
        =closure: {form: double_logistic, suffix: rGN3_D, hold_from_age: 10}
surveys:
  rHB_D:
    selectivity: {same_as: rHB.discards, year: =closure - 1}
  sCT:
    selectivity: {form: double_logistic, suffix: sCT, hold_from_age: 10}
  sVD:
    selectivity: {same_as: sCT, flat_after_peak: true}

reference_points: {basis: spr, spr_percent: 30}

template:
  define:
    limit: =endyr_selex_phase2 + 1
    closure: =endyr_selex_phase3 + 1

slips:
  - what: >-
      The published fit is not the best optimum of these data: another shape of the trap survey's
      selectivity fits them better.
    only_for_data: sha256-f8600668461a
    changes: {optimum: first}
