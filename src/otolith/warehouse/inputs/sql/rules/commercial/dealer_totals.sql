{{ model(
    grain="the records of a file that the rules treat alike, which `total_id` numbers",
    key=[
        "source", "file", "year", "state", "coast", "water_body", "gear_code", "species_code",
        "is_gutted", "is_withheld",
    ],
) }}
-- Dealers' records of the stock's species and its relatives, summed as far as the rules allow.
WITH totals AS (
    SELECT source, file, min(file_row) AS file_row, year, state, coast, water_body, gear_code,
        species_code, is_gutted, pounds IS NULL AS is_withheld, count(*) AS records,
        coalesce(sum(pounds), 0) AS pounds, sum(dollars) AS dollars,
        three_of(if(pounds > 0, dealer, NULL)) AS dealers, three_of(if(pounds > 0, vessel, NULL)) AS vessels
    FROM staging.dealer_landings
    WHERE species_code IN (
        SELECT species_code FROM setting_species WHERE provider IN ('als', 'foss')
        UNION SELECT species_code FROM setting_group_species
        UNION SELECT species_code FROM setting_misidentified WHERE sector = 'commercial'
    )
    GROUP BY ALL
)

SELECT row_number() OVER () AS total_id, source, file, file_row, year, state, coast, water_body,
    gear_code, species_code, is_gutted, is_withheld, records, pounds, dollars, dealers, vessels
FROM totals
