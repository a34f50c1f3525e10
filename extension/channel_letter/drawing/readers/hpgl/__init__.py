"""HPGL and HP-GL/2: the files of pen plotters and vinyl cutters."""
