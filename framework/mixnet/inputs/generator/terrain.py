"""The land under a generated city: towns, parks, river and coast. Lengths are in blocks."""

import attrs
import numpy as np

from mixnet.model.arrays import Array

_RIVER_HALF_WIDTH = 1.0
_WAVES = 12


@attrs.frozen(eq=False)
class Noise:
    """A smooth random function on the plane, with mean 0 and variance 1."""

    wave_vectors: Array
    phases: Array

    @classmethod
    def draw(cls, wavelength: float, rng: np.random.Generator) -> "Noise":
        """Return a sum of plane waves of about this length."""
        sizes = 2 * np.pi / wavelength * rng.uniform(0.6, 1.6, _WAVES)
        vectors = sizes[:, None] * headings(rng.uniform(0, 2 * np.pi, _WAVES))
        return cls(vectors, rng.uniform(0, 2 * np.pi, _WAVES))

    def __call__(self, points: Array) -> Array:
        """Return the value at each point."""
        total = np.zeros(len(points))
        for (along_x, along_y), phase in zip(self.wave_vectors, self.phases, strict=True):
            total += np.sin(along_x * points[:, 0] + along_y * points[:, 1] + phase)
        return total * np.sqrt(2 / _WAVES)


@attrs.frozen(eq=False, kw_only=True)
class Terrain:
    """Towns in a row from south to north, and a river from west to east through the largest."""

    centres: Array
    radii: Array
    coast_x: float
    outline: Noise
    greenery: Noise
    meander: Noise
    warp: tuple[Noise, Noise]

    def remoteness(self, points: Array) -> Array:
        """Return 0 at a town's centre, about 1 at the edge of the city, and more beyond."""
        nearest = np.full(len(points), np.inf)
        for centre, radius in zip(self.centres, self.radii, strict=True):
            nearest = np.minimum(nearest, np.hypot(*(points - centre).T) / radius)
        on_axis = np.clip(points, self.centres[0], self.centres[-1])
        ribbon = 0.6 + np.hypot(*(points - on_axis).T) / self.radii.max()
        return np.minimum(nearest, ribbon) * np.exp(0.14 * self.outline(points))

    def across_river(self, points: Array) -> Array:
        """Return how far north of the middle of the river each point is, negative if south."""
        main = self.radii.argmax()
        course = self.centres[main, 1] + 0.3 * self.radii[main]
        swing = min(0.1 * self.radii[main], 5.0)
        return points[:, 1] - course - swing * self.meander(points * [1, 0])

    def is_river(self, points: Array) -> Array:
        """Return whether each point is in the river."""
        return np.abs(self.across_river(points)) < _RIVER_HALF_WIDTH

    def is_park(self, points: Array) -> Array:
        """Return whether each point is in a park."""
        return self.greenery(points) > 1.35

    def bend(self, points: Array) -> Array:
        """Return the points moved smoothly, so that no street is quite straight."""
        return points + 0.8 * np.column_stack([noise(points) for noise in self.warp])


def headings(angles: Array) -> Array:
    """Return a unit vector per angle."""
    return np.column_stack([np.cos(angles), np.sin(angles)])


def draw_terrain(area: float, towns: int, rng: np.random.Generator) -> Terrain:
    """Return land for a city of about this area. Several towns line a coast; one lies inland."""
    shares = rng.permutation(1 / np.arange(2, towns + 2))
    radii = np.sqrt(area * shares / shares.sum() / np.pi)
    north = np.cumsum(np.append(0, 1.3 * (radii[:-1] + radii[1:])))
    radius = float(radii.max())
    return Terrain(
        centres=np.column_stack([np.zeros(towns), north - north.mean()]),
        radii=radii,
        coast_x=max(0.4 * radius, 2.0) if towns > 1 else np.inf,
        outline=Noise.draw(1.2 * radius, rng),
        greenery=Noise.draw(20, rng),
        meander=Noise.draw(min(1.1 * radius, 55), rng),
        warp=(Noise.draw(32, rng), Noise.draw(32, rng)),
    )
