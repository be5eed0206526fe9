-- Each stock's projected catches in its newest run, in the years that management can set.
SELECT stock, advice.* EXCLUDE (period)
FROM results.advice JOIN results.latest_status USING (run_id)
WHERE period = 'management'
