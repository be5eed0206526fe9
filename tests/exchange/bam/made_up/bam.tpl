// A MADE-UP assessment, for tests. No such stock exists, and BAM has never run this file.
// It holds only what Otolith reads of a template: the order and the sizes of the data.
DATA_SECTION
// Time, ages and lengths
init_int styr;
init_int endyr;
init_int styr_rec_dev;
init_int endyr_rec_dev;
init_int endyr_selex_phase1;
init_int nages;
init_vector agebins(1,nages);
init_int nages_agec;
init_int nlenbins;
init_number lenbins_width;
init_vector lenbins(1,nlenbins);

// The fish
init_vector set_Linf(1,7);
init_vector set_K(1,7);
init_vector set_t0(1,7);
init_vector set_len_cv(1,7);
init_number wgtpar_a;
init_number wgtpar_b;
init_vector set_M_constant(1,7);
init_vector set_M(1,nages);
init_number spawn_time_frac;
init_vector obs_prop_f(1,nages);
init_vector obs_maturity_f(1,nages);
init_vector obs_maturity_m(1,nages);
init_matrix age_error(1,nages,1,nages);

// Recruits, and the first year
init_int SR_switch;
init_int rec_alt1_switch;
init_vector set_log_R0(1,7);
init_vector set_steep(1,7);
init_vector set_rec_sigma(1,7);
init_vector set_R_autocorr(1,7);
init_number set_BiasCor;
init_vector set_log_dev_rec(1,3);
init_vector set_F_init(1,7);
init_vector set_log_dev_Nage(1,3);

// Handlines: landings in thousands of pounds, releases in thousands of fish, an index and ages
init_int styr_L_cHL;
init_vector obs_L_cHL(styr_L_cHL,endyr);
init_vector obs_cv_L_cHL(styr_L_cHL,endyr);
init_vector set_log_avg_F_L_cHL(1,7);
init_vector set_log_dev_F_L_cHL(1,3);
init_vector set_selpar_A50_cHL1(1,7);
init_vector set_selpar_slope_cHL1(1,7);
init_vector set_selpar_A50_cHL2(1,7);
init_vector set_selpar_slope_cHL2(1,7);
init_int styr_D_cHL;
init_vector obs_released_cHL(styr_D_cHL,endyr);
init_vector obs_cv_D_cHL(styr_D_cHL,endyr);
init_number sizelim1;
init_number set_Dmort_cHL;
init_vector set_log_avg_F_D_cHL(1,7);
init_vector set_log_dev_F_D_cHL(1,3);
init_int styr_cpue_cHL;
init_vector obs_cpue_cHL(styr_cpue_cHL,endyr);
init_vector obs_cv_cpue_cHL(styr_cpue_cHL,endyr);
init_vector set_log_q_cpue_cHL(1,7);
init_int nyr_agec_cHL;
init_ivector yrs_agec_cHL(1,nyr_agec_cHL);
init_vector nsamp_agec_cHL(1,nyr_agec_cHL);
init_vector nfish_agec_cHL(1,nyr_agec_cHL);
init_matrix obs_agec_cHL(1,nyr_agec_cHL,1,nages);
init_vector set_log_dm_agec_cHL(1,7);

// Anglers: landings in thousands of fish, and lengths
init_int styr_L_rGN;
init_vector obs_L_rGN(styr_L_rGN,endyr);
init_vector obs_cv_L_rGN(styr_L_rGN,endyr);
init_vector set_log_avg_F_L_rGN(1,7);
init_vector set_log_dev_F_L_rGN(1,3);
init_vector set_selpar_A50_rGN(1,7);
init_vector set_selpar_slope_rGN(1,7);
init_int nyr_lenc_rGN;
init_ivector yrs_lenc_rGN(1,nyr_lenc_rGN);
init_vector nsamp_lenc_rGN(1,nyr_lenc_rGN);
init_vector nfish_lenc_rGN(1,nyr_lenc_rGN);
init_matrix obs_lenc_rGN(1,nyr_lenc_rGN,1,nlenbins);
init_vector set_log_dm_lenc_rGN(1,7);

// A trap survey, which misses some years, and pools its oldest ages
init_vector set_selpar_A50_sCT(1,7);
init_vector set_selpar_slope_sCT(1,7);
init_int nyr_cpue_sCT;
init_ivector yrs_cpue_sCT(1,nyr_cpue_sCT);
init_vector obs_cpue_sCT(1,nyr_cpue_sCT);
init_vector obs_cv_cpue_sCT(1,nyr_cpue_sCT);
init_vector set_log_q_cpue_sCT(1,7);
init_int nyr_agec_sCT;
init_ivector yrs_agec_sCT(1,nyr_agec_sCT);
init_vector nsamp_agec_sCT(1,nyr_agec_sCT);
init_vector nfish_agec_sCT(1,nyr_agec_sCT);
init_matrix obs_agec_sCT(1,nyr_agec_sCT,1,nages_agec);
init_vector set_log_dm_agec_sCT(1,7);

// Switches that are off, for tests to turn on
init_number set_q_rate;
init_number set_q_DD_beta;
init_int set_q_DD_stage;
init_vector set_log_dev_RWq(1,3);
init_number set_RWq_var;
init_number set_w_L;
init_number set_w_fullF;
init_number set_w_Ftune;
init_number set_Ftune;
init_int set_Ftune_yr;

// Reference points
init_int selpar_n_yrs_wgted;
init_number max_F_spr_msy;
init_int n_iter_spr;
init_int end_of_data_file;

PARAMETER_SECTION
