{{ model(
    grain="a source's year, under the rule that removes most",
    key=["subject", "year"],
    needs=["setting_ruled_sources"],
) }}
-- Years in which the rules remove most of a source, or of a fleet's part of it. Other species, the
-- other coast and other years are not the stock's to begin with. A year counts if more is removed
-- than a usual year keeps, since the share of a small year says little.
WITH rules(fate, rule, settings) AS (
    VALUES
        ('other_area', 'area', 'records.states and the source''s areas under `records`'),
        ('headboat_overlap', 'headboat overlap', 'that the modes have MRIP''s codes, in which 4 is '
            || 'headboat and 7 private, and records.recreational.mrip_headboats'),
        ('no_charter_share', 'charter share', 'records.recreational.for_hire'),
        ('trip_limits', 'trip limits', 'records.logbook.at_most'),
        ('disabled', 'disabled records', 'the column `is_disabled`'),
        ('length_range', 'range of lengths', 'the unit of length, and records.samples.lengths_mm'),
        ('outside_bins', 'length bins', 'the unit of length, and length_bins'),
        ('no_length', 'usable lengths', 'the column of lengths, and their types'),
        ('not_random', 'random sampling', 'the column that says which fish were picked at random'),
        ('no_landings', 'strata with landings', 'the states of the samples and of the landings'),
        ('unmatched_age', 'ages by length', 'the lengths of the aged fish, and `by_length`'),
        ('cut_off', 'cut-offs', '`min_fish` and `min_trips`')
),

judged AS (
    SELECT source, coalesce(fleet, '') AS fleet, year, fate, sum(amount) AS amount
    FROM rule_record_fates
    GROUP BY ALL
),

years AS (
    SELECT source, if(grouping(fleet) = 0, fleet, 'all') AS series, grouping(fleet) = 1 AS is_whole,
        year, coalesce(sum(amount) FILTER (rule IS NULL), 0) AS kept,
        sum(amount) FILTER (rule IS NOT NULL) AS removed,
        list({rule: rule, settings: settings, amount: amount}) FILTER (rule IS NOT NULL) AS removals
    FROM judged
    LEFT JOIN rules USING (fate)
    JOIN setting_stock ON year BETWEEN first_year AND last_year
    WHERE amount > 0
        AND (rule IS NOT NULL OR fate IN ('used', 'unassigned', 'no_composition', 'other_source'))
    GROUP BY source, year, ROLLUP (fleet)
    -- No rule matters in a source that is passed over.
    HAVING series <> '' AND (bool_or(fate = 'used') OR NOT bool_or(fate = 'other_source'))
),

scored AS (
    -- Rounded, so that a source and its only fleet tie in whatever order they were summed.
    SELECT source, series, is_whole, year, removals, round(removed / (removed + kept), 9) AS score
    FROM years
    QUALIFY removed > median(kept) OVER (PARTITION BY source, series, is_whole)
),

causes AS (
    SELECT source, series, is_whole, year, score, cause.rule, cause.settings, sum(cause.amount) AS amount
    FROM (SELECT source, series, is_whole, year, score, unnest(removals) AS cause FROM scored)
    GROUP BY ALL
)

SELECT 'mostly_removed' AS check_name, format('{} by {}', source, rule) AS subject, year, score,
    format(
        'The rules leave out {:.0f}% of {} in {}, chiefly by {}. Check {}.',
        100 * score, if(is_whole, source, format('what {} holds for {}', source, series)), year, rule,
        settings
    ) AS message
FROM causes
QUALIFY row_number() OVER (
    PARTITION BY source, year ORDER BY score DESC, is_whole DESC, series, amount DESC, rule
) = 1
