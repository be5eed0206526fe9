"""The bridge from one assessment of a stock to another: what changed, and what each change did."""
