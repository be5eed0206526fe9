-- Each stock's projected catches in its newest run, in the years that management can set. In each
-- year one row is_binding: the lowest of the overfishing limit, the acceptable catch and any
-- rebuilding plan. A run whose size or status the data do not determine has no rows.
SELECT
    stock, advice.* EXCLUDE (period),
    landings IS NOT NULL AND priority IS NOT NULL AND row_number() OVER (
        PARTITION BY run_id, year ORDER BY priority IS NULL, landings, priority
    ) = 1 AS is_binding
FROM results.advice
JOIN results.latest_status USING (run_id)
ANTI JOIN (FROM results.cautions WHERE kind = 'undetermined') USING (run_id)
LEFT JOIN (
    VALUES ('rebuilding', 1), ('acceptable_catch', 2), ('overfishing_limit', 3)
) AS limits (scenario, priority) USING (scenario)
WHERE period = 'management'
