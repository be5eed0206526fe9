name: gray-triggerfish
description: South Atlantic gray triggerfish, SEDAR 41

growth_curves:
  L: {suffix: L}  # Of caught fish.
  sTV: {suffix: sTV}
spawning:
  eggs_per_batch: {intercept: =fecpar_a, a: =fecpar_b}
initial:
  fleets: [cHL, rHB, rGN, rHB.discards, rGN.discards]
  f: =set_F_init

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity: {form: logistic, suffix: cHL1}
    catch_weight: {growth: L}
    index: {measures: weight, weight: 0}
    length_composition: {growth: L}
  rHB:
    landings: {unit: thousand_fish}
    selectivity: {form: double_logistic, suffix: rHB1}
    catch_weight: {growth: L}
    index: {weight: 0}
    length_composition: {growth: L}
    discards:
      selectivity: {form: logistic_exponential, suffix: rHB_D}
      catch_weight: {growth: L}
      length_composition: {growth: L}
  rGN:
    landings: {unit: thousand_fish}
    selectivity: {form: double_logistic, suffix: rGN}
    catch_weight: {growth: L}
    index: {weight: 0}
    length_composition: {growth: L}
    discards:
      selectivity: {same_as: rHB.discards}
      catch_weight: {growth: L}
surveys:
  sTV:
    selectivity: {form: logistic, suffix: sTV}
    length_composition: {growth: sTV}

reference_points: {basis: spr, spr_percent: 30, msst: one_minus_m}

template:
  assumes: {use_landings_growth: 1}
  composition_likelihood: robust_multinomial

slips:
  - what: Before the first year, each fleet's discards take the F of its landings.
    changes:
      initial.fleets:
        - cHL
        - rHB
        - rGN
        - {of: rHB, selectivity_of: rHB.discards}
        - {of: rGN, selectivity_of: rGN.discards}
      initial.shares_relative_to:
        - cHL
        - rHB
        - rGN
        - {of: rHB.discards, mean_of_years: all}
        - {of: rGN.discards, mean_of_years: all}
