"""From a run's result tables to an .rdat with BAM's names."""
