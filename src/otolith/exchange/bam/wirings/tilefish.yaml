name: tilefish
description: South Atlantic tilefish, SEDAR 66
units: {catch: klb_gutted}

growth_curves:
  f: {suffix: f}  # Of females.
length_weight: {unit: t}
whole_per_gutted: =gut2whole
spawning:
  growth: f
  gonad_weight_g: {of: weight_g, a: =exp(gwgtpar_a), b: =gwgtpar_b}
initial: {fleets: [cLL], f: =set_F_init}

fleets:
  cHL:
    landings: {unit: klb_gutted}
    selectivity:
      =styr: {form: logistic, suffix: cHL}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: cHL2}
    age_composition: {weight: =set_w_agec_cHL}
  cLL:
    landings: {unit: klb_gutted}
    selectivity:
      =styr: {form: logistic, suffix: cLL}
      =endyr_selex_phase1 + 1: {form: logistic, suffix: cLL2}
    index: {measures: weight}
    age_composition: {weight: =set_w_agec_cLL}
  rGN:
    landings: {unit: klb_gutted}
    selectivity: {form: logistic, suffix: rGN}
    length_composition: {weight: =set_w_lenc_rGN}
surveys:
  sBL:
    selectivity: {form: logistic, suffix: sBL}
    index: {measures: weight}
    age_composition: {weight: =set_w_agec_sBL}

likelihoods: {dirichlet_offset: 1.0e-5}

template:
  assumes: {rec_alt1_switch: 0}
  density_dependent: []

slips:
  - what: The survey's nth age composition is predicted from its nth index year, not its own year.
    changes:
      surveys.sBL.age_composition.predicted_from: =pair(yrs_agec_sBL, yrs_cpue_sBL)
  - what: The survey's age compositions are predicted from biomass, not numbers.
    changes:
      surveys.sBL.age_composition.proportions_of: weight
