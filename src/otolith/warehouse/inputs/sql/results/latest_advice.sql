{{ model(
    grain="a stock's catch in one scenario and year",
    key=["stock", "scenario", "year"],
) }}
-- Each stock's projected catches in its newest run, in the years that management can set. In each
-- year one row is_binding: the lowest of the overfishing limit, the acceptable catch and any
-- rebuilding plan. A run whose size or status the data do not determine has no rows.
SELECT
    stock, run_id, scenario, year, landings, landed_fish, dead_discards, discarded_fish, f_full,
    ssb, biomass, recruits, overfishing_limit, advice.p_overfishing, p_overfishing_error,
    p_f_above_reference, advice.p_overfished, p_rebuilt, p_shortfall, shortfall,
    ssb_unit, biomass_unit, advice.catch_unit,
    landings IS NOT NULL AND priority IS NOT NULL AND row_number() OVER (
        PARTITION BY run_id, year ORDER BY priority IS NULL, landings, priority
    ) = 1 AS is_binding
FROM results.advice
JOIN results.latest_status USING (run_id)
ANTI JOIN (SELECT run_id FROM results.cautions WHERE kind = 'undetermined') USING (run_id)
LEFT JOIN (
    VALUES ('rebuilding', 1), ('acceptable_catch', 2), ('overfishing_limit', 3)
) AS limits (scenario, priority) USING (scenario)
WHERE period = 'management'
