{{ model(
    grain="a stratum of trips: a year, gear, class of area and class of crew",
    key=["year", "gear", "area_class", "crew_class"],
) }}
-- Each stratum's trips times the mean of its reporting trips. A stratum without any takes the mean
-- of its area class, and then that of its year.
WITH strata AS (
    SELECT year, gear, area_class, crew_class, sum(trips) AS trips,
        sum(reporting_trips) AS reporting_trips, sum(reported_fish) AS reported_fish,
        min({file: file, row: file_row}) AS origin
    FROM rule_logbook_strata
    WHERE is_in_area AND is_in_period AND is_within_limits
    GROUP BY ALL
),

paired AS (
    SELECT own.year, own.gear, own.area_class, own.crew_class, own.trips, own.origin,
        lender.reporting_trips, lender.reported_fish,
        lender.area_class IS NOT DISTINCT FROM own.area_class AS is_same_area,
        is_same_area AND lender.crew_class IS NOT DISTINCT FROM own.crew_class AS is_same_stratum
    FROM strata AS own
    LEFT JOIN setting_borrowing_years USING (year)
    LEFT JOIN strata AS lender ON lender.gear = own.gear AND lender.reporting_trips > 0
        AND lender.year
            BETWEEN coalesce(from_first_year, own.year) AND coalesce(from_last_year, own.year)
)

SELECT year, gear, area_class, crew_class, trips, origin,
    trips * coalesce(
        sum(reported_fish) FILTER (is_same_stratum) / sum(reporting_trips) FILTER (is_same_stratum),
        sum(reported_fish) FILTER (is_same_area) / sum(reporting_trips) FILTER (is_same_area),
        sum(reported_fish) / sum(reporting_trips)
    ) AS released_fish
FROM paired
GROUP BY year, gear, area_class, crew_class, trips, origin
