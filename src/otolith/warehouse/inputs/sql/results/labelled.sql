{{ model(
    grain="a label of a run",
    key=["run_id", "label"],
) }}
-- The labels that each run has now.
SELECT run_id, label, changed_at AS labelled_at, note
FROM results.labels
QUALIFY is_set AND row_number() OVER (PARTITION BY run_id, label ORDER BY changed_at DESC) = 1
