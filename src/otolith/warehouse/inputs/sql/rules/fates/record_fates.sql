-- What becomes of the providers' records that the rules read. `amount` is in pounds, fish or trips,
-- and `fleet` is the one that takes the record or would have.
SELECT NULL::VARCHAR AS source, NULL::VARCHAR AS fleet, NULL::BIGINT AS year, NULL::VARCHAR AS place,
    NULL::VARCHAR AS gear_code, NULL::VARCHAR AS fate, NULL::DOUBLE AS amount
WHERE false
UNION ALL BY NAME FROM rule_dealer_fates -- if setting_commercial
UNION ALL BY NAME FROM rule_recreational_fates -- if setting_recreational
UNION ALL BY NAME FROM rule_logbook_fates -- if setting_logbook
UNION ALL BY NAME FROM rule_sample_fates -- if setting_read_samples
