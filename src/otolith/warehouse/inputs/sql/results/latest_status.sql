{{ model(
    grain="a stock",
    key=["stock"],
) }}
-- Each stock's status in its newest run.
SELECT
    run_id, stock, finished_at, converged, labels,
    is_overfishing, is_overfished, p_overfishing, p_overfished,
    f_over_reference, ssb_over_msst, ssb_over_reference, f_reference, basis, msy, catch_unit
FROM results.status
QUALIFY row_number() OVER (PARTITION BY stock ORDER BY finished_at DESC, run_id DESC) = 1
