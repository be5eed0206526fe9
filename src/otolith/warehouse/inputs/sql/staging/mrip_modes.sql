{{ model(
    grain="a code of fishing mode",
    key=["mode_fx"],
) }}
-- MRIP's codes of fishing modes, in mode_fx.
SELECT mode_fx, mode
FROM (
    VALUES ('1', 'shore'), ('2', 'shore'), ('3', 'shore'), ('4', 'headboat'), ('5', 'charter'),
        ('6', 'for_hire'), ('7', 'private')
) AS modes(mode_fx, mode)
