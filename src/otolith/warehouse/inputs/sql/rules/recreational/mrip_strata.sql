-- MRIP's strata, kept since it takes a pass over all interviews to count their sampling units.
FROM staging.recreational_strata
