{{ model(
    grain="a sub-region",
    key=["sub_reg"],
) }}
-- The coast of each of MRIP's sub-regions, in sub_reg.
SELECT sub_reg, coast
FROM (
    VALUES ('4', 'atlantic'), ('5', 'atlantic'), ('6', 'atlantic'), ('7', 'gulf')
) AS coasts(sub_reg, coast)
