name: gag
description: South Atlantic gag, SEDAR 71
units: {catch: klb_gutted}

growth_curves:
  L: {suffix: L}  # Of caught fish.
whole_per_gutted: =1 / ww2gw
initial: {fleets: [cHL, rHB, rGN], f: =set_F_init}

fleets:
  cHL:
    landings: {unit: klb_gutted}
    selectivity: {form: logistic, suffix: cHL1}
    catch_weight: {growth: L}
    index: {measures: weight, weight: 0}
    discards:
      selectivity: {same_as: rHB.discards}
      catch_weight: {growth: L}
  cDV:
    landings: {unit: klb_gutted}
    selectivity: {form: double_logistic, suffix: cDV2}
    catch_weight: {growth: L}
  rHB:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {form: logistic, suffix: rHB1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: rHB2}
    catch_weight: {growth: L}
    discards:
      selectivity:
        =styr: {form: below_size_limit, size_limit_mm: =sizelim1, growth: L, at_ages: {1: 1}}
        =endyr_selex_phase2 + 1:
          form: below_size_limit
          size_limit_mm: =sizelim2
          growth: L
          at_ages: {1: 1, 2: {logit: =set_selpar_age1logit_D}}
      catch_weight: {growth: L}
  rGN:
    landings: {unit: thousand_fish}
    selectivity: {same_as: rHB}
    catch_weight: {growth: L}
    age_composition: {weight: 0}
    discards:
      selectivity: {same_as: rHB.discards}
      catch_weight: {growth: L}
surveys:
  sCT:
    selectivity: {form: double_logistic, suffix: sCT}
  sVD:
    selectivity: {same_as: sCT, flat_after_peak: true}

likelihoods: {series_offset: 1.0e-4}

template:
  random_walk: [cHL, rHB]

slips:
  - what: Predicted ages past the last bin are dropped, not added to it.
    changes: {template.older_ages: dropped}
  - what: The trap survey's ages are predicted with the video survey's flat curve, not the dome.
    changes: {surveys.sCT.selectivity.flat_after_peak: true}
  - what: The prior on the CV of the fishery's growth curve is never applied.
    changes: {template.prior_weights.set_len_cv_L: 0}
