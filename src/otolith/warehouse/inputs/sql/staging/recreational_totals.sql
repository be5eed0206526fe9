-- A species' catch in a state's wave, from MRIP's interviews. Unlike those of modes and areas,
-- these variances can be added, within one species.
SELECT * EXCLUDE (mode, area, is_total)
FROM staging.recreational_domains
WHERE is_total
