#!/usr/bin/env python3
"""The benchmark jobs as an analyst would write them in NumPy, SciPy and pandas. The last line printed is the figure and the seconds.

  baseline.py credit BOOK UNIT OUT    CreditRisk+ at 99.9%, with every obligor's contributions written to OUT
  baseline.py analytic                Poisson(100) x lognormal(0, 2): ES at 99.9% on a grid chosen by hand, best of 50
  baseline.py once                    the same once, for a cold start
  baseline.py simulate TRIALS         the same by simulation
  baseline.py years TABLE YEARS       a year-event loss table under ten treaties: net ES at 99.9% and its contributions
  baseline.py tower TABLE             a million simulated years of an event table under three reinstated layers
"""
import sys
import time

import numpy as np

LEVEL = 0.999


def credit(path, unit, out):
    import pandas as pd
    from scipy.fft import irfft, next_fast_len, rfft
    table = pd.read_csv(path)
    sectors = [column for column in table if column.startswith("s")]
    units = table["exposure"].values * table["lgd"].values / float(unit)
    pds = table["pd"].values
    floor = np.floor(units).astype(np.int64)
    up = units - floor
    length = next_fast_len(int(6 * pds.dot(units)), real=True)
    loadings = [table[sector].values for sector in sectors]
    loadings.append(1 - sum(loadings))
    variances = [0.5 + k / 10 for k in range(len(sectors))] + [0]
    log_pgf, palm_factors = 0, []
    for loading, variance in zip(loadings, variances):
        rates = pds * loading
        by_size = np.bincount(floor, rates * (1 - up), length) + np.bincount(floor + 1, rates * up, length)
        centred = rfft(by_size) - rates.sum()
        palm_factors.append(1 / (1 - variance * centred))
        log_pgf = log_pgf + (np.log(palm_factors[-1]) / variance if variance else centred)
    pgf = np.exp(log_pgf)
    density = irfft(pgf, length)
    distribution = density.cumsum()
    rank = np.searchsorted(distribution, LEVEL)
    beyond = (distribution[rank] - LEVEL) / density[rank]
    to_var, to_es = np.zeros(len(table)), np.zeros(len(table))
    for loading, factor in zip(loadings, palm_factors):
        palm = irfft(pgf * factor, length)
        tail = 1 - palm.cumsum() + beyond * palm
        held = np.flatnonzero(loading)
        for size, share in ((floor[held], 1 - up[held]), (floor[held] + 1, up[held])):
            amount = pds[held] * loading[held] * share * size * float(unit)
            to_var[held] += amount * palm[rank - size] / density[rank]
            to_es[held] += amount * tail[rank - size] / (1 - LEVEL)
    pd.DataFrame({"name": table["name"], "mean": pds * units * float(unit), "var": to_var, "es": to_es}).to_csv(out, index=False)
    return to_es.sum()


def analytic():
    from scipy.fft import irfft, rfft
    from scipy.special import ndtr
    points, step = 32768, 0.5
    edges = step * np.arange(1, points + 1)
    score = np.log(edges) / 2
    survival = np.diff(np.exp(2) * ndtr(score - 2) + edges * ndtr(-score), prepend=0) / step
    damping = np.exp(np.linspace(0, -16, points, endpoint=False))
    claim = np.concatenate(([1], survival[:-1])) - survival
    distribution = (irfft(np.exp(100 * rfft(claim * damping) - 100)) / damping).cumsum()
    rank = np.argmax(distribution >= LEVEL)
    return rank * step + (100 * np.exp(2) - rank * step + step * distribution[:rank].sum()) / (1 - LEVEL)


def simulate(trials):
    generator = np.random.default_rng(1)
    totals = np.empty(int(trials))
    for batch in totals.reshape(-1, 2000):
        ends = generator.poisson(100, len(batch)).cumsum()
        claims = generator.standard_normal(ends[-1])
        claims *= 2
        np.exp(claims, out=claims)
        batch[:] = np.add.reduceat(claims, np.concatenate(([0], ends[:-1])))
    worst = round(len(totals) * (1 - LEVEL))
    return np.partition(totals, -worst)[-worst:].mean()


def recover(losses, years, starts, attachment, limit, covers):
    """What a layer with a yearly limit pays of each loss. The losses are in order of year and time."""
    in_layer = np.clip(losses - attachment, 0, limit)
    used = in_layer.cumsum()
    used -= (used - in_layer)[starts][years]
    return np.minimum(used, covers * limit) - np.minimum(used - in_layer, covers * limit)


def worst_years(totals):
    count = round(len(totals) * (1 - LEVEL))
    return np.argpartition(totals, -count)[-count:]


def first_rows(years, count):
    return np.minimum(np.searchsorted(years, np.arange(count)), len(years) - 1)


def year_table(path, count):
    import pandas as pd
    count = int(count)
    table = pd.read_csv(path, dtype={"unit": "category"})
    order = np.argsort(table["year"].values * 400 + table["day"].values, kind="stable")
    years, units, net = table["year"].values[order] - 1, table["unit"].cat.codes.values[order], table["loss"].values[order]
    starts = first_rows(years, count)
    gross = np.bincount(years, net, count)
    by_treaty = []
    for stage in ([(units == region, 50, 50, 3) for region in range(4)], [(True, 100 * k, 100, 2) for k in range(1, 6)]):
        recovered = 0
        for subject, attachment, limit, covers in stage:
            paid = recover(net * subject, years, starts, attachment, limit, covers)
            by_treaty.append(np.bincount(years, paid, count))
            recovered = recovered + paid
        net = net - recovered
    totals = np.bincount(years, net, count)
    by_treaty.append(np.clip(totals - 400, 0, 200))
    net *= (1 - by_treaty[-1] / np.maximum(totals, 1e-300))[years]
    totals -= by_treaty[-1]
    print([(paid.mean(), paid.std(), (paid > 0).mean()) for paid in by_treaty])
    print([view[worst_years(view)].mean() for view in (gross, gross - totals)])
    in_tail = np.zeros(count, bool)
    in_tail[worst_years(totals)] = True
    return (np.bincount(units, net * in_tail[years]) / in_tail.sum()).sum()


def tower(path, count=1_000_000):
    rates, losses = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2), unpack=True)
    generator = np.random.default_rng(1)
    years = np.repeat(np.arange(count), generator.poisson(rates.sum(), count))
    events = generator.choice(len(rates), len(years), p=rates / rates.sum())
    gross, starts = losses[events], first_rows(years, count)
    paid = [recover(gross, years, starts, 5e6 * k, 5e6, 2) for k in (1, 2, 3)]
    print([np.bincount(years, layer, count).mean() for layer in paid])
    net = gross - sum(paid)
    in_tail = np.zeros(count, bool)
    in_tail[worst_years(np.bincount(years, net, count))] = True
    return (np.bincount(events, net * in_tail[years]) / in_tail.sum()).sum()


def timed(work, arguments):
    start = time.perf_counter()
    figure = work(*arguments)
    return time.perf_counter() - start, figure


if __name__ == "__main__":
    works = {"credit": credit, "analytic": analytic, "once": analytic, "simulate": simulate, "years": year_table, "tower": tower}
    if len(sys.argv) < 2 or sys.argv[1] not in works:
        sys.exit(__doc__)
    seconds, figure = min(timed(works[sys.argv[1]], sys.argv[2:]) for _ in range(50 if sys.argv[1] == "analytic" else 1))
    print(figure, seconds)
