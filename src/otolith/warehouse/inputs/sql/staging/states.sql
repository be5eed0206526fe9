{{ model(
    grain="a state, or one of Florida's coasts",
    key=["code"],
) }}
-- The states and Florida's two coasts, by their code in the raw tables.
{# Made from the list by which the reader knows states, so that the two cannot differ. #}
SELECT code, state, name, fips, coast
FROM (
    VALUES
    {% for state in states %}
        (
            {{ state.code | text }}, {{ state.code[:2] | text }}, {{ state.names[0] | upper | text }},
            {{ state.fips | text }}, {{ state.coast | text }}
        ){{ "," if not loop.last else "" }}
    {% endfor %}
) AS states(code, state, name, fips, coast)
