{{ model(
    grain="the catch of a mode and area in a state's wave",
    key=["source", "year", "wave", "state", "coast", "mode", "area"],
) }}
-- The catch that the rules keep. `stated_kg` is the weight of all but `unweighed_fish`.
SELECT source, year, wave, state, coast, mode, area,
    sum_if_known(share * landed_fish) AS landed_fish,
    sum_if_known(share * released_fish) AS released_fish,
    coalesce(sum(share * landed_kg), 0) AS stated_kg,
    sum_if_known(if(landed_kg > 0, 0, share * landed_fish)) AS unweighed_fish,
    min(file) AS file, arg_min(file_row, (file, file_row)) AS file_row
FROM rule_recreational_records
WHERE share > 0
GROUP BY ALL
