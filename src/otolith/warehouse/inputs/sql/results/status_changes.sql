{{ model(
    grain="a run that is not its stock's first",
    key=["run_id"],
) }}
-- How each run's status differs from that of the stock's run before it.
SELECT
    run_id, stock, finished_at,
    lag(run_id) OVER earlier AS previous_run_id,
    f_over_reference,
    f_over_reference - lag(f_over_reference) OVER earlier AS f_over_reference_change,
    ssb_over_msst,
    ssb_over_msst - lag(ssb_over_msst) OVER earlier AS ssb_over_msst_change,
    is_overfishing <> lag(is_overfishing) OVER earlier
        OR is_overfished <> lag(is_overfished) OVER earlier AS verdict_changed
FROM results.status
WINDOW earlier AS (PARTITION BY stock ORDER BY finished_at, run_id)
QUALIFY previous_run_id IS NOT NULL
