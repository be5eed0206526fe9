name: vermilion-snapper
description: South Atlantic vermilion snapper, SEDAR 55

length_weight: {unit: g}
spawning:
  eggs_per_batch: {intercept: =fecpar_a, a: =fecpar_b, convert_size: [=lenpar_TL2FL_a, =lenpar_TL2FL_b]}
initial: {f: 0}

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cHL1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: cHL2}
    index: {measures: weight}
    discards:
      selectivity:
        =styr:
          form: given
          values: =set_sel_cHL_D_2
          at_ages: {1: =set_selpar_Age1_cHL_D2, 2: {logit: =set_selpar_logit_Age2_cHL_D2}}
        =endyr_2008 + 1:
          form: logistic_exponential
          suffix: cHL_D3
          at_ages: {1: "=set_sel_cHL_D_2[1]", 2: "=set_sel_cHL_D_2[2]"}
  cOT:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {same_as: cTW}
      1989: {same_as: cHL, year: =endyr_selex_phase1 + 1}
  cTW:
    landings: {unit: klb_whole}
    selectivity: {form: given, values: 0, at_ages: {1: 1, 2: 0.5}}
  rHB:
    landings: {unit: thousand_fish}
    selectivity:
      =styr: {form: logistic, suffix: rHB1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: rHB2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: rHB3}
      =endyr_selex_phase3 + 1: {form: logistic, suffix: rHB4}
    discards:
      selectivity:
        =styr:
          form: given
          values: =set_sel_rHB_D_2
          at_ages: {1: =set_selpar_Age1_rHB_D3, 2: {logit: =set_selpar_logit_Age2_rHB_D3}}
        =endyr_selex_phase2 + 1:
          form: given
          values: =set_sel_rHB_D_3
          at_ages: {1: =set_selpar_Age1_rHB_D3, 2: {logit: =set_selpar_logit_Age2_rHB_D3}}
        =endyr_selex_phase3 + 1:
          form: given
          values: =set_sel_rHB_D_4
          at_ages: {1: =set_selpar_Age1_rHB_D4, 2: {logit: =set_selpar_logit_Age2_rHB_D4}}
  rGN:
    landings:
      unit: thousand_fish
      f_without_data: [{years: [=styr, =styr_L_rGN - 1], mean_of_years: 3}]
    selectivity: {same_as: rHB}
    discards:
      selectivity: {same_as: rHB.discards}
surveys:
  sFT: {selectivity: =sel_sFT_vec}
  sCT:
    selectivity: {form: logistic_exponential, suffix: sCT}

likelihoods: {series_offset: 1.0e-4}

template:
  random_walk: [cHL, rHB, rGN]
  creep_until: 2008

slips:
  - what: The priors on the first handline curve count twice.
    changes:
      template.prior_weights: {set_selpar_A50_cHL1: 2, set_selpar_slope_cHL1: 2}
