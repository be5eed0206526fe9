{{ model(
    grain="a run",
    key=["run_id"],
) }}
-- Each run's stock status: that of its base fit, with its ensemble's probabilities. A fit that
-- did not converge has none, and a verdict that the data do not determine is null.
SELECT
    run_id, stock, finished_at, converged,
    coalesce(labels, []) AS labels,
    if(list_has_any(undetermined, ['size', 'f_over_reference']), NULL, f_over_reference > 1)
        AS is_overfishing,
    if(list_has_any(undetermined, ['size', 'ssb_over_msst']), NULL, ssb_over_msst < 1)
        AS is_overfished,
    if(is_overfishing IS NULL, NULL, p_overfishing) AS p_overfishing,
    if(is_overfished IS NULL, NULL, p_overfished) AS p_overfished,
    f_over_reference, ssb_over_msst, ssb_over_reference, f_reference, basis, msy, catch_unit
FROM results.runs
JOIN (SELECT run_id, converged FROM results.fits WHERE analysis = 'base') USING (run_id)
LEFT JOIN (
    SELECT
        run_id, f_over_reference, ssb_over_msst, ssb_over_reference, f_reference, basis, msy,
        catch_unit
    FROM results.reference_points
    SEMI JOIN (SELECT run_id FROM results.fits WHERE analysis = 'base' AND converged) USING (run_id)
    WHERE analysis = 'base'
) USING (run_id)
LEFT JOIN (
    SELECT
        run_id,
        any_value(probability) FILTER (status = 'overfishing') AS p_overfishing,
        any_value(probability) FILTER (status = 'overfished') AS p_overfished
    FROM results.status_probabilities GROUP BY run_id
) USING (run_id)
LEFT JOIN (
    SELECT run_id, list(label ORDER BY label) AS labels FROM results.labelled GROUP BY run_id
) USING (run_id)
LEFT JOIN (
    SELECT run_id, list(subject) AS undetermined FROM results.cautions
    WHERE kind = 'undetermined' GROUP BY run_id
) USING (run_id)
