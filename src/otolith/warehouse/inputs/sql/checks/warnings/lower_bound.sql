{{ model(
    grain="a source's state in a year",
    key=["subject", "year"],
    needs=["setting_leaving_out"],
) }}
-- Withheld landings that the stock file leaves out.
SELECT 'lower_bound' AS check_name, concat_ws(' ', source, state) AS subject, year,
    sum(withheld) AS score,
    format(
        'Landings of {} are withheld as confidential and left out, so the total is a lower bound. '
            || 'Ask the provider for them.',
        year
    ) AS message
FROM rule_dealer_records, setting_stock
WHERE role <> 'classified' AND is_chosen AND area_share > 0 AND withheld > 0
    AND year BETWEEN first_year AND last_year
GROUP BY source, state, year
