{{ model(
    grain="a rule's list of species",
    key=["subject"],
    needs=["setting_ruled_sources"],
) }}
-- Species that a rule names, of which no record has any.
WITH named AS (
    SELECT 'commercial' AS sector, species_code, 'records.commercial.unclassified.'
        || if(role = 'classified', role, 'species') AS path
    FROM setting_group_species
    UNION ALL
    SELECT sector, species_code, format('records.{}.misidentified.{}.species', sector, place)
    FROM setting_misidentified
),

held AS (
    SELECT NULL::VARCHAR AS sector, NULL::VARCHAR AS species_code WHERE false
    {% if has_rows("setting_commercial") %}
    UNION SELECT 'commercial', species_code FROM rule_dealer_totals
    {% endif %}
    {% if has_rows("setting_recreational") %}
    UNION SELECT 'recreational', species_code FROM rule_recreational_records
    {% endif %}
)

SELECT 'unused_setting' AS check_name, path AS subject, NULL::BIGINT AS year, 1 AS score,
    'No record has any of these species, so the rule does nothing. Correct the codes, or get an '
        || 'extract that has them.' AS message
FROM named
LEFT JOIN held USING (sector, species_code)
WHERE sector IN (SELECT sector FROM held)
GROUP BY path
HAVING count(held.species_code) = 0
