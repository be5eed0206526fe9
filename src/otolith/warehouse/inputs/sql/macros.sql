CREATE OR REPLACE TEMP MACRO plain(name) AS translate(lower(name), ' _-', '');

-- The stock file's spelling of a name: the very same, or the only one that differs in case or spacing.
CREATE OR REPLACE TEMP MACRO stock_name(written, names) AS CASE
    WHEN list_contains(names, written) THEN written
    WHEN len(list_filter(names, lambda name: plain(name) = plain(written))) = 1
        THEN list_filter(names, lambda name: plain(name) = plain(written))[1]
END;

CREATE OR REPLACE TEMP MACRO sorted_words(name) AS list_sort(regexp_extract_all(name, '[\pL\pN]+'));

-- The height at x of the straight line through two points.
CREATE OR REPLACE TEMP MACRO on_line(x, x0, y0, x1, y1) AS y0 + (y1 - y0) * (x - x0) / (x1 - x0);

-- An empty list in the stock file stands for all.
CREATE OR REPLACE TEMP MACRO among(value, listed) AS
    len(listed) = 0 OR coalesce(list_contains(listed, value), false);

-- Whether a record may be from the stock's coast. Florida without its side may be from either.
CREATE OR REPLACE TEMP MACRO on_coast(state, coast, wanted) AS
    wanted IS NULL OR coalesce(coast = wanted, coalesce(state, 'FL') = 'FL');

CREATE OR REPLACE TEMP MACRO gear_group(code, listed_group) AS
    coalesce(listed_group, if(code IS NULL, 'unknown', 'other'));

-- Whether a place is the stock's: null if the record is too coarse to tell.
CREATE OR REPLACE TEMP MACRO within(state, coast, states, wanted) AS CASE
    WHEN NOT on_coast(state, coast, wanted) THEN false
    WHEN NOT among(state, states) THEN if(state IS NULL, NULL, false)
    WHEN wanted IS NULL OR coast IS NOT NULL THEN true
END;

-- Whether two modes can hold the same anglers.
CREATE OR REPLACE TEMP MACRO modes_overlap(one, other) AS one = other OR 'all' IN (one, other)
    OR list_sort([one, other]) IN (['charter', 'for_hire'], ['for_hire', 'headboat']);

-- What two answers both say, or null if they differ.
CREATE OR REPLACE TEMP MACRO if_agreed(one, other) AS CASE WHEN one = other THEN one END;

-- A sum that one unknown part makes unknown.
CREATE OR REPLACE TEMP MACRO sum_if_known(amount) AS
    CASE WHEN count(amount) = count(*) THEN sum(amount) END;

-- The last of these breaks that a value reaches.
CREATE OR REPLACE TEMP MACRO class_of(value, breaks) AS
    list_max(list_filter(breaks, lambda start: start <= value));

-- The name of a pool of fish for mean weights, by its first few factors.
CREATE OR REPLACE TEMP MACRO weight_pool(kept, coast, year, state, mode, wave, area) AS
    [coast, year::VARCHAR, state, mode, wave::VARCHAR, area][:kept]::VARCHAR;

-- A number for a message: three significant digits, or whole from 100 up.
CREATE OR REPLACE TEMP MACRO brief(x) AS
    if(abs(x) >= 100, format('{:,}', round(x)::HUGEINT), format('{:.3g}', x::DOUBLE));

-- The key that a sampled fish shares with its landings. Headboats have a survey of their own.
CREATE OR REPLACE TEMP MACRO sample_stratum(strata, region, mode, wave) AS concat_ws(
    ' ', 'all', if(mode = 'headboat' OR 'mode' IN strata, mode, NULL), if('state' IN strata, region, NULL),
    CASE WHEN 'wave' IN strata THEN wave WHEN 'season' IN strata THEN (wave + 1) // 2 END
);

-- Up to three different names, which is enough to tell whether any union of groups has three.
CREATE OR REPLACE TEMP MACRO three_of(name) AS
    coalesce((list(DISTINCT name) FILTER (name IS NOT NULL))[:3], []);

-- All the names in a group's lists.
CREATE OR REPLACE TEMP MACRO all_of(names) AS list_distinct(flatten(list(names)));

-- Whether such lists name one or two in all. Records that name nobody cannot be judged.
CREATE OR REPLACE TEMP MACRO are_few(names) AS len(all_of(names)) IN (1, 2);
