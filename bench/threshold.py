#!/usr/bin/python3
"""The threshold model on ten correlated factors, as whole processes. SHOCK names another command than ./shock.

  threshold.py speed     100,000 obligors, ES at 99.9% to 0.5% with all contributions, beside plain NumPy simulation
  threshold.py memory    the same for a million obligors
  threshold.py seeds     how often the stated errors hold over 200 seeds, on 5,000 obligors
"""
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.stats import norm

LEVEL = 0.999
TARGET = 0.005
FACTORS = 10
BETWEEN_FACTORS = 0.5
SHOCK = os.environ.get("SHOCK", str(Path(__file__).resolve().parent.parent / "shock"))


@dataclass
class Book:
    exposures: np.ndarray
    lgds: np.ndarray
    pds: np.ndarray
    sectors: np.ndarray
    correlations = np.linspace(0.12, 0.3, FACTORS)
    matrix = BETWEEN_FACTORS + (1 - BETWEEN_FACTORS) * np.eye(FACTORS)

    @staticmethod
    def of(obligors):
        """Every obligor has a PD of its own."""
        random = np.random.default_rng(1)
        return Book(
            np.round(1e5 * random.lognormal(0, 1, obligors)),
            np.round(random.uniform(0.2, 0.7, obligors), 2),
            np.round(np.exp(random.uniform(np.log(5e-4), np.log(0.05), obligors)), 7),
            random.integers(FACTORS, size=obligors),
        )

    def write(self, folder):
        with open(folder / "book.csv", "w") as table:
            table.write("name,exposure,lgd,pd,sector\n")
            for i, row in enumerate(zip(self.exposures, self.lgds, self.pds, self.sectors)):
                table.write("o{},{:.0f},{},{:.7f},s{}\n".format(i, *row))

    def run(self, folder, simulation, *flags):
        """Gives the result and the seconds of processor time."""
        model = {
            "factors": [{"name": f"s{k}", "assetCorrelation": r} for k, r in enumerate(self.correlations)],
            "factorCorrelation": self.matrix.tolist(),
            "portfolio": {"file": "book.csv"},
            "groupBy": ["sector"],
        }
        job = folder / "job.json"
        job.write_text(json.dumps({"levels": [LEVEL], "simulation": simulation, "model": {"creditThreshold": model}}))
        before = children_seconds()
        command = [SHOCK, "run", str(job), "--no-store", "--threads", "1", "--format", "json", *flags]
        result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        return result, children_seconds() - before


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def numpy_seconds_per_trial(book, trials=2000, batch=50):
    """The totals alone, in single precision. The contributions would take a second pass over the worst trials."""
    random = np.random.default_rng(2)
    r = book.correlations[book.sectors]
    offsets = (norm.ppf(book.pds) / np.sqrt(1 - r)).astype(np.float32)
    slopes = np.sqrt(r / (1 - r)).astype(np.float32)
    losses = (book.exposures * book.lgds).astype(np.float32)
    root = np.linalg.cholesky(book.matrix).astype(np.float32)
    totals = []
    start = time.process_time()
    for _ in range(trials // batch):
        factors = random.standard_normal((batch, FACTORS), dtype=np.float32) @ root.T
        own = random.standard_normal((batch, len(losses)), dtype=np.float32)
        totals.append((own < offsets - slopes * factors[:, book.sectors]) @ losses)
    return (time.process_time() - start) / trials


def shortfall(result):
    return result["total"]["levels"][0]["expectedShortfall"]


def to_target(book, folder):
    result, seconds = book.run(folder, {"targetError": TARGET}, "--out", str(folder / "out"))
    figure = shortfall(result)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"ES {figure['value']:.6g} to {figure['error'] / figure['value']:.2%} from "
          f"{result['simulation']['trials']} trials: {seconds:.1f} s, {megabytes:.0f} MB")
    return seconds


def speed(folder):
    book = Book.of(100_000)
    book.write(folder)
    seconds = to_target(book, folder)

    # Plain trials have the same error whoever draws them, so the quicker program finds how many NumPy needs.
    plain_trials = 400_000
    plain = shortfall(book.run(folder, {"trials": plain_trials})[0])
    needed = plain_trials * (plain["error"] / plain["value"] / TARGET) ** 2
    per_trial = numpy_seconds_per_trial(book)
    print(f"plain: ES {plain['value']:.6g} with the error {plain['error']:.3g}, so {needed:.3g} trials for the target")
    print(f"NumPy: {1e3 * per_trial:.2f} ms a trial, {needed * per_trial:.0f} s, {needed * per_trial / seconds:.0f} times as long")


def memory(folder):
    book = Book.of(1_000_000)
    book.write(folder)
    to_target(book, folder)


def seeds(folder):
    def sector(result):
        return next(group for group in result["groupings"][0]["groups"] if group["name"] == "s9")["levels"][0]

    figures = {
        "VaR": lambda result: result["total"]["levels"][0]["valueAtRisk"],
        "ES": shortfall,
        "a sector's part of VaR": lambda result: sector(result)["valueAtRiskContribution"],
        "a sector's part of ES": lambda result: sector(result)["expectedShortfallContribution"],
    }
    book = Book.of(5000)
    book.write(folder)
    truth = book.run(folder, {"trials": 1_000_000, "importanceSampling": True, "seed": 1000})[0]
    runs = [book.run(folder, {"trials": 8192, "importanceSampling": True, "seed": seed})[0] for seed in range(200)]
    for name, of in figures.items():
        scores = np.array([(of(run)["value"] - of(truth)["value"]) / of(run)["error"] for run in runs])
        print(f"{name}: within two errors in {np.mean(abs(scores) <= 2):.1%}, "
              f"mean score {scores.mean():.2f}, root mean square {np.sqrt(np.mean(scores ** 2)):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"speed": speed, "memory": memory, "seeds": seeds}[sys.argv[1]](Path(scratch))
