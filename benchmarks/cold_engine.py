"""Prints the CPU seconds of the first calculation in a new process, from reading the model on."""

import sys
import time
from pathlib import Path

import numpy as np

from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import PGV
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.sources.model_files import read_model
from hazard_core.sources.occurrence import Window

if __name__ == "__main__":
    sites = Points.at(*np.loadtxt(sys.argv[2], delimiter=",", skiprows=1).T)
    start = time.process_time()
    model = read_model(Path(sys.argv[1]))
    hazard_curves(model, sites, Window(30, 2026), PGV, np.array(model.defaults.levels))
    print(time.process_time() - start)
