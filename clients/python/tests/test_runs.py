"""Drives the installed package against the real program and a real ``shock serve``."""

import datetime
import html
import os
import pickle
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

import pandas

import shockplatform

EXAMPLES = Path(os.environ["SHOCK_EXAMPLES"])
SERVER = os.environ["SHOCK_TEST_SERVER"]

# Names that a careless reader would turn into a number, a gap and a formula.
LOANS = pandas.DataFrame(
    {"name": ["007", "NA", "=1+1"], "exposure": [100, 200, 300], "pd": [0.1, 0.02, 1 / 300]}
)


def book(portfolio, **keys):
    return {"levels": [0.99], "model": {"creditRiskPlus": {"portfolio": portfolio}}, **keys}


class EitherHost:
    """What must hold both with the program and with a server."""

    def run_job(self, job, tables=None, **settings):
        return shockplatform.run(job, tables, **self.host, **settings)

    def test_a_frame_in_a_dict_gives_figures_frames_and_files(self):
        job = book(LOANS, capital={"presets": ["solvencyII"]}, scenarioMethod="auto")
        with self.assertWarns(shockplatform.ShockWarning) as caught:
            result = self.run_job(job, as_of=datetime.date(2026, 9, 30))
        self.assertEqual((caught.warning.code, caught.filename), ("noEffect", __file__))
        self.assertAlmostEqual(result.mean.value, 15)
        self.assertEqual(result.value_at_risk(0.99).value, 200)
        self.assertEqual(list(result.levels["level"]), [0.99, 0.995])
        self.assertAlmostEqual(result.capital["solvencyII"].value, 300 - 15)

        frame = result.contributions
        self.assertEqual(list(frame["name"]), list(LOANS["name"]))
        self.assertEqual(frame.to_dict("records"), result.rows("contributions"))
        self.assertAlmostEqual(
            frame["expectedShortfallContribution@0.995"].sum(), result.expected_shortfall().value
        )
        self.assertIn("<dd>2026-09-30</dd>", html.unescape(result._repr_html_()))
        with tempfile.TemporaryDirectory() as folder:
            result.save(folder)
            self.assertTrue(zipfile.is_zipfile(Path(folder, "results.xlsx")))
        with self.assertRaisesRegex(KeyError, "has no treaties.csv"):
            result.frame("treaties")

    def test_faults_have_their_file_line_and_field(self):
        bad = LOANS.assign(pd=[0.1, 1.5, 0.1])
        with self.assertRaises(shockplatform.JobError) as caught:
            self.run_job(book({"file": "book.csv"}, horizon=-1), {"book.csv": bad})
        self.assertCountEqual(
            [(fault.file, fault.line, fault.field) for fault in caught.exception.faults],
            [("job", 0, "horizon"), ("book.csv", 3, "pd")],
        )
        self.assertIn("book.csv:3: pd: 1.5 is not allowed", str(caught.exception))
        copy = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual(copy.faults, caught.exception.faults)

    def test_a_table_that_the_job_does_not_name_is_refused(self):
        with self.assertRaisesRegex(shockplatform.JobError, ": tables: 'loans.csv' is not a"):
            self.run_job(EXAMPLES / "loan-book.yaml", {"loans.csv": LOANS})

    def test_an_included_job_finds_its_tables_and_takes_a_replacement(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "parts").mkdir()
            Path(folder, "parts", "book.yaml").write_text(
                "# not {file: this.csv}\nmodel:\n  creditRiskPlus:\n    portfolio:\n"
                "      file: it's a book.csv  # a comment\n    ratings: {file: 'scale.csv'}\n"
            )
            job = Path(folder, "whole.yaml")
            job.write_text("model: {combined: {parts: [{name: p, job: {file: parts/book.yaml}}]}}")
            Path(folder, "parts", "it's a book.csv").write_text("name,exposure,rating\na,10,A\n")
            scale = {"parts/scale.csv": [{"rating": "A", "pd": 0.001}]}
            resolved = shockplatform.validate(job, scale, **self.host)
        self.assertEqual(resolved["levels"], [0.99, 0.995, 0.999])


class Figures(unittest.TestCase):
    def test_a_figure_prints_the_digits_that_are_known(self):
        for value, error, text in [
            (3757277.795, 3.8e-6, "3,757,278"),
            (16422920, 52231, "16,420,000 ± 50,000"),
            (0.012345678, 0, "0.0123457"),
            (-3.21, 0.5, "-3.2 ± 0.5"),
            (200, 0, "200"),
            (0, 0, "0"),
            (float("inf"), 0, "inf"),
        ]:
            self.assertEqual(f"{shockplatform.Figure(value, error)}", text)
        self.assertEqual(f"{shockplatform.Figure(1234.56, 1):,.1f}", "1,234.6")


class WithTheProgram(EitherHost, unittest.TestCase):
    host = {"store": False}

    def test_it_needs_no_pandas_and_leaves_no_files(self):
        script = (
            "import sys; sys.modules['pandas'] = None; import shockplatform; "
            "print(len(shockplatform.run(sys.argv[1], store=False).rows('contributions')))"
        )
        with tempfile.TemporaryDirectory() as folder:
            output = subprocess.check_output(
                [sys.executable, "-c", script, EXAMPLES / "loan-book.yaml"],
                env={**os.environ, "TMPDIR": folder},
            )
            self.assertEqual((output, list(Path(folder).glob("shock-*"))), (b"500\n", []))


class WithAServer(EitherHost, unittest.TestCase):
    host = {"server": SERVER}

    def test_a_frame_gives_the_digest_of_its_file_on_either_host(self):
        job = EXAMPLES / "loan-book.yaml"
        loans = pandas.read_csv(EXAMPLES / "loan-book.csv", index_col="name")
        settings = {"method": "both", "trials": 200_000, "seed": 7}
        there = self.run_job(job, **settings)
        with tempfile.TemporaryDirectory() as store:
            here = shockplatform.run(job, {"loan-book.csv": loans}, store=store, **settings)
        self.assertEqual(here.digest, there.digest)
        self.assertEqual(there.data["simulation"], {"trials": "200000", "seed": "7"})
        self.assertTrue(here.run_id and there.run_id)

    def test_a_refusal_has_its_reason(self):
        with self.assertRaises(shockplatform.ServerError) as caught:
            self.run_job(book(LOANS), token="wrong")
        self.assertEqual(caught.exception.reason, "UNAUTHENTICATED")
