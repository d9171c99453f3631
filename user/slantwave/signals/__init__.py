"""Signal processing that the subjects share: bands, spectra, wavelets, interpolation and slopes."""
