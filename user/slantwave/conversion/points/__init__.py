"""Where a P wave converts to S: on a grid of depths and offsets, or for a survey's traces."""
