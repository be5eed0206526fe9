-- Each stock's status in its newest run.
FROM results.status
QUALIFY row_number() OVER (PARTITION BY stock ORDER BY finished_at DESC, run_id DESC) = 1
