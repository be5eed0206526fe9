{{ model(
    grain="an index's value in a year",
    key=["file", "file_row", "fleet", "year"],
) }}
-- The indices that no fleet or survey has, named as the stock file spells them.
SELECT {{ columns_of("other_indices", fleet="coalesce(stock_name(fleet, names), fleet)") }}
FROM raw.other_indices, setting_estimation
ORDER BY file, file_row
