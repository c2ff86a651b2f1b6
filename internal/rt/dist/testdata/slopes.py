"""Writes reference slopes of transforms, from mpmath at 100 digits.

    python3 slopes.py > slopes.txt      # the cases that the tests read
    python3 slopes.py 40 > more.txt     # 40 random cases a distribution

A line is: family, arguments | points | slope | its size at the real parts.
"""
import cmath
import functools
import math
import random
import sys

import mpmath as mp

mp.mp.dps = 100

DISTRIBUTIONS = """Det 1.5; Uniform 0 2; Uniform 1 1.000000001; Uniform 0.5 3; Gamma 1 2; Gamma 3 2
Gamma 0.3 0.5; Gamma 2.5 3; Gamma 400 300; Pareto 0.5 1; Pareto 1 1; Pareto 1.5 0.25; Pareto 2 1
Pareto 2.000001 1; Pareto 2.5 0.6; Pareto 40 1; BoundedPareto 1.2 1 1e6; BoundedPareto 1 0.5 100
BoundedPareto 3 1 2; BoundedPareto 1.5 1 1.000001; BoundedPareto 0.2 0.001 10; LogNormal -0.5 1
LogNormal 0 0.02; LogNormal 0.3 0.3; LogNormal -3 2.5; Weibull 0.5 0.5; Weibull 0.2 0.01
Weibull 0.95 1; Weibull 1.5 1; Weibull 4 2; Weibull 50 1"""


def power_integral(q, s, low, high):
    """The integral of x^(q-1) exp(-s x) from low to high."""
    if s == 0:
        return mp.log(high / low) if q == 0 else (high**q - low**q) / q
    beyond = lambda x: 0 if x == mp.inf else x**q * mp.expint(1 - q, s * x)
    with mp.workdps(400 if abs(s) * low < 1 and high < mp.inf else 150):
        return beyond(low) - beyond(high)


@functools.lru_cache(None)
def ray(family, a, b):
    """Nodes and weights on a ray just below the real axis, for points with Im s >= 0."""
    if family == "LogNormal":
        turn, low, high = min(b, 0.7), -45 * min(b, 1.2), 14 * b + 6 * b * b
        density, scale = lambda y: mp.exp(-y * y / (2 * b * b)) / (b * mp.sqrt(2 * mp.pi)), mp.exp(a)
    else:
        turn, low, high = min(0.5 / a, 0.7), -50 / a - 14, 5.5 / a
        density, scale = lambda y: a * mp.exp(a * y - mp.exp(a * y)), b
    step = mp.mpf(turn) / 10
    ys = [mp.mpc(j * step, -turn) for j in range(int(low / step), int(high / step))]
    return [(scale * mp.exp(y), step * density(y)) for y in ys]


@functools.lru_cache(None)
def derivative(family, args, k, s):
    a = [mp.mpf(x) for x in args]
    s = mp.mpmathify(s)
    if family == "Det":
        size = a[0] ** k * mp.exp(-s * a[0])
    elif family == "Uniform":
        part = lambda x: x ** (k + 1) / (k + 1) * mp.hyp1f1(k + 1, k + 2, -s * x)
        size = (part(a[1]) - part(a[0])) / (a[1] - a[0]) if s.real < 20 or a[0] == 0 else power_integral(k + 1, s, *a) / (a[1] - a[0])
    elif family == "Gamma":
        size = mp.rf(a[0], k) * (1 + s / a[1]) ** -a[0] / (a[1] + s) ** k
    elif family.endswith("Pareto"):
        high = a[2] if len(a) > 2 else mp.inf
        size = power_integral(k - a[0], s, a[1], high) / power_integral(-a[0], 0, a[1], high)
    else:
        size = mp.fsum(w * x**k * mp.exp(-s * x) for x, w in ray(family, *a) if (s * x).real < 2000)
    return (-1) ** k * size


def slope(family, args, points):
    points = sorted(points, key=lambda p: (p.real, p.imag))
    if points[0] == points[-1]:
        return derivative(family, args, len(points) - 1, points[0])
    rise = slope(family, args, points[1:]) - slope(family, args, points[:-1])
    return (len(points) - 1) * rise / (mp.mpc(points[-1]) - mp.mpc(points[0]))


def draw_points(kind):
    def point(low, high):
        z = cmath.rect(10 ** random.uniform(low, high), random.choice([0, 0.7, 1.4, 1.55, math.pi / 2]))
        return complex(float("%.3g" % z.real) if z.real > 1e-9 * abs(z) else 0, float("%.3g" % z.imag))

    s, tiny = point(-2, 1.5), point(-13, -2)
    return [
        [s], [point(1, 4)], [tiny] * random.randint(1, 3), [s] * random.randint(2, 6), [0j, tiny], [0j, s],
        [0j, 0j, random.choice([s, tiny])], [0j] + [random.choice([s, tiny])] * random.randint(2, 4),
        [s, s * (1 + 10.0 ** -random.randint(1, 10))], [s, tiny, point(-2, 1), 0j], [0j, 0j, 0j, tiny],
    ][kind % 11]


random.seed(len(sys.argv))
for spec in DISTRIBUTIONS.replace("\n", ";").split(";"):
    family, *args = spec.split()
    for kind in range(int(sys.argv[1]) if sys.argv[1:] else 11):
        points, numbers = draw_points(kind), tuple(map(float, args))
        if family == "Pareto" and points.count(0) - 1 >= numbers[0]:
            continue  # it is infinite
        value = complex(slope(family, numbers, points))
        size = abs(slope(family, numbers, [complex(p.real or abs(p) * 1e-3) for p in points]))
        text = " ".join(("%r+%ri" % (p.real, p.imag) if p.imag else repr(p.real)) for p in points)
        if size > 1e-40:
            print(family, *args, "|", text, "| %.17g%+.17gi | %.2g" % (value.real, value.imag, size), flush=True)
