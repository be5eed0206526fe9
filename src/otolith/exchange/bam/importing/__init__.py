"""From a bam.dat and a wiring to a stock folder."""
