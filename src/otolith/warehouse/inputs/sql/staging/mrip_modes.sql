-- MRIP's codes of fishing modes, in mode_fx.
FROM (
    VALUES ('1', 'shore'), ('2', 'shore'), ('3', 'shore'), ('4', 'headboat'), ('5', 'charter'),
        ('6', 'for_hire'), ('7', 'private')
) AS modes(mode_fx, mode)
