-- The coast of each of MRIP's sub-regions, in sub_reg.
FROM (
    VALUES ('4', 'atlantic'), ('5', 'atlantic'), ('6', 'atlantic'), ('7', 'gulf')
) AS coasts(sub_reg, coast)
