"""pyGIMLi's tomography of the picks that near_surface.py saved. It runs in an environment of its own."""

import sys
import time

import numpy as np
import pygimli as pg
from pygimli.physics import traveltime

given = np.load(sys.argv[1])
started = time.process_time()
ground, depth = given["ground"], float(given["depth"])
places, numbers = np.unique(np.r_[given["source"], given["receiver"]], axis=0, return_inverse=True)
data = traveltime.DataContainerTT()
data.setSensorPositions(places)
data.resize(len(given["time"]))
data["s"], data["g"] = numbers.reshape(2, -1)
data["t"], data["err"], data["valid"] = given["time"], given["error"], np.ones(data.size())
outline = pg.meshtools.createPolygon(
    [*ground, *(ground[::-10] - [0, depth]), ground[0] - [0, depth]], isClosed=True, marker=2
)
for place in places[places[:, 1] < np.interp(places[:, 0], *ground.T) - 1]:
    outline.createNode(place)
mesh = pg.meshtools.createMesh(outline, quality=33, area=(depth / 8) ** 2)
manager = traveltime.TravelTimeManager()
top, bottom = given["velocities"]
velocity = manager.invert(data, mesh=mesh, secNodes=2, vTop=top, vBottom=bottom, maxIter=10, verbose=False)
np.savez(
    sys.argv[2],
    cpu_s=time.process_time() - started,
    misfit=given["time"] - np.array(manager.inv.response),
    centres=np.array(manager.paraDomain.cellCenters())[:, :2],
    velocity=np.array(velocity),
)
