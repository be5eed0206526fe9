{{ model(
    grain="the fish that one of the three parents gives a fate together",
    key=["source", "fleet", "year", "place", "fate", "is_used_otherwise", "file", "file_row"],
) }}
-- What becomes of the sampled fish of the stock's species, in the sources that a rule reads.
SELECT source, fleet, year, place, fate, is_used_otherwise, file, file_row, gear_code,
    records, amount
FROM (
    SELECT source, year, place, fate, records, amount FROM rule_unplaced_fish_fates
    UNION ALL BY NAME
    SELECT source, fleet, year, place, fate, is_used_otherwise, file, file_row, gear_code,
        records, amount
    FROM rule_uncomposed_fish_fates
    {% if has_rows("setting_compositions") %}
    UNION ALL BY NAME
    SELECT source, fleet, year, place, fate, is_used_otherwise, records, amount
    FROM rule_composed_fish_fates
    {% endif %}
)
SEMI JOIN setting_read_samples USING (source)
