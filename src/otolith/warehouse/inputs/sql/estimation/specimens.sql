-- The fish of data.specimens and any that were sampled, with fleets as the stock file spells them.
WITH fish AS (
    SELECT * EXCLUDE (stock, delivery_id) FROM raw.specimens
    UNION ALL BY NAME FROM rule_sampled_specimens  -- if setting_sampled_specimens
),

spellings AS (
    SELECT fleet, stock_name(fleet, names) AS spelt
    FROM (SELECT DISTINCT fleet FROM fish), setting_estimation
)

SELECT fish.* REPLACE (coalesce(spelt, fleet) AS fleet)
FROM fish
LEFT JOIN spellings USING (fleet)
ORDER BY file, file_row
