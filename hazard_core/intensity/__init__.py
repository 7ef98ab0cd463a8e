"""What observed intensities tell: the archive, models fitted to it, and locating earthquakes."""
