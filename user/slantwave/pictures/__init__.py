"""Pictures of traces, sections, maps and curves: arrays and axes in, a Matplotlib figure out."""
