{{ model(
    grain="a file's year",
    key=["subject", "year"],
    needs=["setting_recreational"],
) }}
-- MRIP's landings of the stock against their own parts, allowing for rounding.
WITH stated AS (
    SELECT file, file_row, year, sp_code AS species_code, landing AS landed,
        claim + harvest AS parts, release AS released, 0.01 AS rounding
    FROM raw.mrip_catch
    UNION ALL
    SELECT file, file_row, year, sp_code, landing, estclaim + estharv, estrel, 1.5
    FROM raw.mrip_estimates
    UNION ALL
    SELECT file, file_row, year, species, landed, observed + reported, released, 1.5
    FROM raw.mrip_query
)

SELECT 'releases_in_records' AS check_name, file AS subject, year, count(*) AS score,
    first(format(
        'Row {} has {} fish landed, but A + B1 is {}{}. Get the file as MRIP published it.',
        file_row, brief(landed), brief(parts),
        if(abs(abs(landed - parts) - released) <= rounding, ': they differ by the releases', '')
    ) ORDER BY file_row) AS message
FROM stated
WHERE abs(landed - parts) > rounding + 0.001 * parts
    AND species_code IN (SELECT species_code FROM setting_species WHERE provider = 'mrip')
GROUP BY file, year
