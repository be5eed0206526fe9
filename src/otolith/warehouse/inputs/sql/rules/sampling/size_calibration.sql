{{ model(
    grain="the stock",
    key=[],
) }}
-- The one calibration whose measured fish count, since each holds the same fish.
SELECT coalesce((SELECT calibration FROM setting_records), min(calibration)) AS calibration
FROM raw.mrip_size
