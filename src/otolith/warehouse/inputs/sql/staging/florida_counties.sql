{{ model(
    grain="a spelling of a coastal county",
    key=["county"],
) }}
-- The coast of Florida's coastal counties. Monroe lies on both: `codes` can make it FLE or FLW.
SELECT unnest([
    'FLE', 'NASSAU', 'DUVAL', 'ST JOHNS', 'ST. JOHNS', 'SAINT JOHNS', 'FLAGLER', 'VOLUSIA',
    'BREVARD', 'INDIAN RIVER', 'ST LUCIE', 'ST. LUCIE', 'SAINT LUCIE', 'MARTIN', 'PALM BEACH',
    'BROWARD', 'DADE', 'MIAMI-DADE', 'MIAMI DADE'
]) AS county, 'atlantic' AS coast
UNION ALL
SELECT unnest([
    'FLW', 'ESCAMBIA', 'SANTA ROSA', 'OKALOOSA', 'WALTON', 'BAY', 'GULF', 'FRANKLIN', 'WAKULLA',
    'JEFFERSON', 'TAYLOR', 'DIXIE', 'LEVY', 'CITRUS', 'HERNANDO', 'PASCO', 'PINELLAS',
    'HILLSBOROUGH', 'MANATEE', 'SARASOTA', 'CHARLOTTE', 'LEE', 'COLLIER'
]), 'gulf'
