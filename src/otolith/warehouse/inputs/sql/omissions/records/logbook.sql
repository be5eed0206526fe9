-- The logbook's records, as trips that discard.
FROM rule_logbook_fates
