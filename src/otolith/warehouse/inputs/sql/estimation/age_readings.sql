{{ model(
    grain="a reader's age for one fish",
    key=["file", "file_row", "reader"],
) }}
-- The repeated readings of age, with fleets as the stock file spells them.
SELECT {{ columns_of("age_readings", fleet="coalesce(stock_name(fleet, names), fleet)") }}
FROM raw.age_readings, setting_estimation
ORDER BY file, file_row
