"""menagerie-mpi on two and four ranks, over this machine's loopback interface."""

import json
import os
import shutil
import subprocess
import unittest

from evolution import LARGER, NOISE, EvolutionTest
from harness import BINARY, TIMEOUT

PARAMETERS = {"btl": "self,tcp", "pml": "ob1", "btl_tcp_if_include": "lo", "oob_tcp_if_include": "lo",
              "mpi_yield_when_idle": "1"}
OPTIONS = ["--oversubscribe", "--bind-to", "none", *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
           *(word for pair in PARAMETERS.items() for word in ("--mca", *pair))]


class Islands(EvolutionTest):
    def islands(self, ranks, *arguments, status=0):
        command = [shutil.which("mpirun"), *OPTIONS, "-n", ranks, BINARY.with_name("menagerie-mpi"), "evolve",
                   "train.csv", "-o", "best.basm", "--json", *arguments]
        result = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True, text=True,
                                stdin=subprocess.DEVNULL, timeout=TIMEOUT)
        self.assertEqual(result.returncode, status, result.stderr)
        return json.loads(result.stdout) if status == 0 else result.stderr

    def test_they_solve_a_problem_and_report_once(self):
        self.write("train.csv", LARGER)
        for ranks in (2, 4):
            self.assertEqual(self.islands(ranks)["train_errors"], 0)
            self.assertEqual(self.score("train.csv")["errors"], 0)

    def test_they_share_the_budget_and_resume_to_the_same_result(self):
        self.write("train.csv", NOISE)
        for ranks in (2, 4):
            budget = ranks * 1_000_000
            unbroken = self.islands(ranks, "--max-executions", budget)
            self.assertTrue(0.8 * budget < unbroken["executions"] <= budget, unbroken)
            program = self.read("best.basm")
            self.islands(ranks, "--max-executions", budget // 2, "--checkpoint", "saved")
            resumed = self.islands(ranks, "--max-executions", budget, "--resume", "saved", "--threads", 2)
            self.assertEqual((resumed["executions"], self.read("best.basm")), (unbroken["executions"], program))
        self.expect("evolve", "train.csv", "-o", "x.basm", "--resume", "saved", status=65, message="has 4 islands")

    def test_a_rising_leader_migrates_to_an_island_that_is_not_young(self):
        self.write("train.csv", NOISE)
        self.islands(2, "--max-executions", 0, "--checkpoint", "saved")
        self.write("saved", self.read("saved").replace('"age":0', '"age":60', 1))
        self.islands(2, "--max-executions", 250_000, "--resume", "saved", "--checkpoint", "saved")
        old, young = map(json.loads, self.read("saved").splitlines()[1:])
        self.assertEqual((old["migrants"], young["migrants"]), ([young["leader"][0]], []))

    def test_a_bad_table_is_named_once(self):
        self.write("train.csv", "a,output\n1.5,2\n")
        self.assertEqual(self.islands(4, status=65).count("is a fraction"), 1)


if __name__ == "__main__":
    unittest.main()
