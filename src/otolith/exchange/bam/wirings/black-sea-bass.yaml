name: black-sea-bass
description: South Atlantic black sea bass, SEDAR 56

length_weight: {unit: g}
spawning:
  eggs_per_batch: {form: exponential, of: weight_g, a: =fecpar_a, b: =fecpar_b}
initial:
  fleets: [cHL, cPT, cTW, rHB, rGN, rGN.discards]
  f_multiplier: =F_init_ratio

fleets:
  cHL:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cHL2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: cHL3}
      =fifth_landings_block: {form: logistic, suffix: cHL4}
    catch_weight: &landed
      =styr: {length: growth_curve}
      =endyr_selex_phase1 + 1: {length: mean_of_bins}
    index: {measures: weight}
  cPT:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: cPT2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: cPT3}
      =fifth_landings_block: {form: logistic, suffix: cPT4}
    catch_weight: *landed
  cTW:
    landings: {unit: klb_whole}
    selectivity: {same_as: cPT}
    catch_weight: *landed
  rHB:
    landings: {unit: klb_whole}
    selectivity:
      =styr: {form: logistic, suffix: rHB1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: rHB2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: rHB3}
      =fourth_landings_block: {form: logistic, suffix: rHB4}
      =fifth_landings_block: {form: logistic, suffix: rHB5}
    catch_weight: *landed
    index: {measures: weight}
    discards:
      mortality: =set_Dmort_rHB_HL
      selectivity:
        =styr:
          form: below_size_limit
          size_limit_mm: =sizelim1
          at_ages: &young
            0: {logit: =set_selpar_logit_Age0_rHB_D}
            1: {logit: =set_selpar_logit_Age1_rHB_D}
            2: {logit: =set_selpar_logit_Age2_rHB_D}
            3: 1
        =endyr_selex_phase2 + 1: {form: below_size_limit, size_limit_mm: =sizelim2, at_ages: *young}
        =endyr_selex_phase3 + 1: {form: logistic_exponential, suffix: rHD4}
        =endyr_selex_phase4 + 1: {form: logistic_exponential, suffix: rHD5}
      catch_weight: {length: mean_of_bins}
  rGN:
    landings:
      unit: klb_whole
      f_without_data: [{years: [=styr, =styr_L_rGN - 1], mean_of_years: 3}]
    selectivity:
      =styr: {form: logistic, suffix: rGN1}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: rGN2}
      =endyr_selex_phase2 + 1: {form: logistic, suffix: rGN3}
      =fourth_landings_block: {form: logistic, suffix: rGN4}
      =fifth_landings_block: {form: logistic, suffix: rGN5}
    catch_weight: *landed
    discards:
      mortality: =set_Dmort_rGN_HL
      selectivity: {same_as: rHB.discards}
      catch_weight: {length: mean_of_bins}
      f_without_data: [{years: [=styr, =styr_D_rGN - 1], mean_of_years: 3}]
  # The discards of lines and pots together. In closed seasons, legal fish are released too.
  cGN:
    discards:
      mortality_by_gear:
        cHL: =set_Dmort_HL
        cPT: {=styr: =set_Dmort_cPT1, =endyr_selex_phase3 + 1: =set_Dmort_cPT2}
      selectivity:
        =styr: {same_as: rHB.discards, year: =styr}
        =endyr_selex_phase2 + 1: &undersized {same_as: rHB.discards, year: =endyr_selex_phase2 + 1}
        =styr_cGN_closed:
          form: mixture
          rescale: true
          parts:
            - {share: =1 - line_share - pot_share, curve: *undersized}
            - {share: =line_share, curve: {same_as: cHL, year: =first_closed_curves}}
            - {share: =pot_share, curve: {same_as: cPT, year: =first_closed_curves}}
        =endyr_selex_phase4 + 1:
          form: mixture
          rescale: true
          parts:
            - share: =1 - line_share - pot_share
              curve: {form: below_size_limit, size_limit_mm: =sizelim3, at_ages: *young}
            - {share: =line_share, curve: {same_as: cHL, year: =second_closed_curves}}
            - {share: =pot_share, curve: {same_as: cPT, year: =second_closed_curves}}
      catch_weight: {length: mean_of_bins}
      f_without_data: [{years: [=endyr_selex_phase1 + 1, =styr_D_cHL - 1], mean_of_years: 6}]
surveys:
  sBT:
    selectivity: {form: logistic, suffix: sBT}
  sTV:
    selectivity: {form: logistic, suffix: sTV}

likelihoods: {dirichlet_offset: 1.0e-5}
reference_points: {msst: one_minus_m}

template:
  random_walk: [cHL, rHB]
  density_dependent: [cHL, rHB]
  releases:
    cGN:
      cHL: [obs_released_cHL, obs_released_cHL_closed]
      cPT: [obs_released_cPT, obs_released_cPT_closed]
  define:
    F_init_ratio: [=set_F_init_ratio, 0.1, 1.5, 1, =set_F_init_ratio, -1, 3]
    q_rate: [=set_q_rate, 0.001, 0.1, =set_q_rate_phase, 0, 0, 1]
    fourth_landings_block: =endyr_selex_phase3 + 1
    fifth_landings_block: =endyr_selex_phase4 + 1
    first_closed_curves: =styr_cGN_closed
    second_closed_curves: =endyr_selex_phase4 + 1
    # Each gear's share of recent dead discards that are legal fish, released in a closed season.
    line_open: =set_Dmort_HL * geomean(last(obs_released_cHL, 3))
    line_closed: =set_Dmort_HL * mean(last(obs_released_cHL_closed, 4))
    line_legal: =set_Dmort_HL * geomean(last(obs_L_cHL, 3))
    pot_open: =set_Dmort_cPT2 * geomean(last(obs_released_cPT, 3))
    pot_closed: =set_Dmort_cPT2 * mean(last(obs_released_cPT_closed, 4))
    pot_legal: =set_Dmort_cPT2 * geomean(last(obs_L_cPT, 3))
    all_dead: =line_open + line_closed + pot_open + pot_closed
    line_share: =line_closed * line_legal / (line_open + line_legal) / all_dead
    pot_share: =pot_closed * pot_legal / (pot_open + pot_legal) / all_dead

slips:
  - what: Before the first year, the F of pots and trawls follows the trend of handlines.
    changes:
      initial.fleets: [cHL, {of: cPT, trend_of: cHL}, {of: cTW, trend_of: cHL}, rHB, rGN, rGN.discards]
  - what: The last two landings blocks start a year before their size limits.
    changes:
      template.define.fourth_landings_block: =endyr_selex_phase3
      template.define.fifth_landings_block: =endyr_selex_phase4
  - what: Closed-season discards take the landings curves of the first size limit.
    changes:
      template.define.first_closed_curves: =endyr_selex_phase2
      template.define.second_closed_curves: =endyr_selex_phase2
  - what: In the mean of the pots' closed-season releases, the first year is not divided by four.
    changes:
      template.define.pot_closed: >-
        =set_Dmort_cPT2
        * (last(obs_released_cPT_closed, 4)[1] + sum(last(obs_released_cPT_closed, 3)) / 4)
  - what: The priors on the Dirichlet-multinomial parameters are never applied.
    changes:
      template.prior_weights:
        set_log_dm_lenc_sBT: 0
        set_log_dm_lenc_cHL: 0
        set_log_dm_lenc_cPT: 0
        set_log_dm_lenc_rHB: 0
        set_log_dm_lenc_rHB_D: 0
        set_log_dm_lenc_rGN: 0
        set_log_dm_agec_sBT: 0
        set_log_dm_agec_sTV: 0
        set_log_dm_agec_cHL: 0
        set_log_dm_agec_cPT: 0
        set_log_dm_agec_rHB: 0
