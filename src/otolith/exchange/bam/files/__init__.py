"""BAM's file formats: the layout of bam.dat, bam.dat itself, bam.par and the .rdat."""
