{{ model(
    grain="the records of a series' year that the rules treat alike",
    key=["fleet", "kind", "year", "part"],
) }}
-- The headboats that landed or released the stock's fish, within its area and outside it.
WITH placed AS (
    SELECT DISTINCT year, state, coast, area, species_code, is_in_area
    FROM rule_recreational_records WHERE source = 'headboat'
),

caught AS (
    SELECT headboat.year, is_in_area, [landed > 0, released > 0] AS did, three_of(vessel) AS vessels
    FROM raw.headboat
    LEFT JOIN staging.states ON states.code = headboat.state
    JOIN placed ON placed.year = headboat.year AND placed.species_code = species
        AND (placed.state, placed.coast, placed.area)
            IS NOT DISTINCT FROM (states.state, states.coast, headboat.area)
    WHERE vessel IS NOT NULL
    GROUP BY ALL
)

-- Releases can be raised from landings, so they rest on both.
SELECT 'recreational' AS sector, fleet, kind, year, (is_in_area, deed)::VARCHAR AS part,
    if(is_in_area, deed, NULL) AS basis, all_of(vessels) AS vessels
FROM caught
JOIN (VALUES ('landings', 'landed', 1), ('discards', 'landed', 1), ('discards', 'released', 2))
    AS deeds(kind, deed, place) ON did[place]
LEFT JOIN (SELECT fleet, kind FROM setting_modes WHERE mode = 'headboat') USING (kind)
GROUP BY ALL
