{{ model(
    grain="a code of waters",
    key=["area_x"],
) }}
-- MRIP's codes of waters, in area_x. Florida's state waters reach further in the Gulf.
SELECT area_x, area
FROM (
    VALUES ('1', 'state_waters'), ('2', 'federal_waters'), ('3', 'state_waters'),
        ('4', 'federal_waters'), ('5', 'inland')
) AS areas(area_x, area)
