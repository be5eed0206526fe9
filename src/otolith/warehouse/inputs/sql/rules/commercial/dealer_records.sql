{{ model(
    grain="the part of a total of rule_dealer_totals that has one role",
    key=["total_id", "role"],
) }}
-- Dealers' landings by the role of their species, with what the rules of source, area and weight
-- make of them. `area_share` and `whole_lb` are null where the stock file does not say enough.
WITH named AS (
    SELECT total_id, totals.source, file, file_row, year, state, coast, water_body, gear_code,
        is_gutted, is_withheld, records, pounds, dollars, dealers, vessels,
        if(own.species_code IS NULL, relatives.role, 'stock') AS own_role,
        (
            SELECT arg_min(share, place) FROM setting_misidentified AS mistaken
            WHERE sector = 'commercial' AND mistaken.species_code = totals.species_code
                AND among(totals.state, states) AND year BETWEEN first_year AND last_year
                AND own.species_code IS NULL
        ) AS mistaken_share,
        (
            SELECT min(place) FROM setting_area_rules
            WHERE among(totals.state, states) AND year BETWEEN first_year AND last_year
        ) AS area_rule
    FROM rule_dealer_totals AS totals
    LEFT JOIN setting_species AS own
        ON own.provider = totals.source AND own.species_code = totals.species_code
    LEFT JOIN setting_group_species AS relatives ON relatives.species_code = totals.species_code
),

parts AS (
    SELECT total_id, source, file, file_row, year, state, coast, water_body, gear_code,
        is_gutted, is_withheld, records, pounds, dollars, dealers, vessels, area_rule,
        own_role AS role, 1 - coalesce(mistaken_share, 0) AS part
    FROM named
    UNION ALL
    SELECT total_id, source, file, file_row, year, state, coast, water_body, gear_code,
        is_gutted, is_withheld, records, pounds, dollars, dealers, vessels, area_rule,
        'misidentified', mistaken_share
    FROM named
)

SELECT total_id, role, parts.source, file, file_row, parts.year,
    coalesce(parts.state, 'ALL') AS state,
    gear_group(parts.gear_code, codes.gear) AS gear, dealers, vessels,
    pounds * part AS pounds, dollars * part AS dollars, if(is_withheld, records, 0) AS withheld,
    coalesce(parts.source = choice.source, true) AS is_chosen,
    CASE
        WHEN is_from_logbook THEN logbooks.share
        WHEN rules.share IS NOT NULL THEN rules.share
        WHEN area_rule IS NOT NULL AND NOT list_contains(unknown_water_bodies, water_body)
            THEN list_contains(water_bodies, water_body)::DOUBLE
        ELSE within(parts.state, parts.coast, own.states, own.coast)::DOUBLE
    END AS area_share,
    coalesce(is_from_logbook, false) AS is_area_from_logbook,
    parts.pounds * part * CASE
        WHEN is_gutted THEN whole_per_gutted
        WHEN state_factor IS NOT NULL THEN whole_per_gutted / state_factor
        ELSE 1
    END AS whole_lb
FROM parts
CROSS JOIN setting_records AS own
CROSS JOIN (SELECT unknown_water_bodies FROM setting_commercial)
CROSS JOIN (SELECT whole_per_gutted FROM setting_stock)
LEFT JOIN setting_area_rules AS rules ON rules.place = area_rule
LEFT JOIN rule_logbook_area_shares AS logbooks
    ON logbooks.year = parts.year AND logbooks.state = parts.state
LEFT JOIN setting_state_factors AS factors ON factors.state = parts.state
LEFT JOIN setting_gear_codes AS codes
    ON codes.provider = 'als' AND codes.gear_code = parts.gear_code
LEFT JOIN setting_source_choices AS choice
    ON sector = 'commercial' AND parts.year BETWEEN choice.first_year AND choice.last_year
WHERE role IS NOT NULL AND part > 0
