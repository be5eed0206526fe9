-- The summary tables that go by year.
FROM rule_summary_fates
