"""Budgets, threads, checkpoints, Ctrl-C, reports and starting points."""

import json
import os
import pty
import signal
import subprocess
import time
import unittest
from html.parser import HTMLParser

from evolution import LARGER, NOISE, EvolutionTest, table, vector
from harness import BINARY, ROOT, TIMEOUT, long_running

FIXTURES = ROOT / "tests/evolve/fixtures"


class Repeatable(EvolutionTest):
    def outcome(self, *arguments):
        result = self.evolve(*arguments)
        return result["executions"], result["train_errors"], self.read("best.basm")

    @long_running
    def test_threads_and_test_file_change_nothing(self):
        self.write("train.csv", NOISE)
        self.write("test.csv", table("a,v,output", lambda draw: (1, vector(draw), 2)))
        budget = ("--max-executions", 1_000_000)
        alone = self.outcome(*budget, "--threads", 1)
        self.assertTrue(900_000 < alone[0] <= 1_000_000, alone[0])
        self.assertEqual(self.outcome(*budget, "--threads", 2), alone)
        self.assertEqual(self.outcome(*budget, "--threads", 7, "--test", "test.csv"), alone)
        self.assertNotEqual(self.outcome(*budget, "--seed", 2), alone)

    @long_running
    def test_a_resumed_run_ends_as_an_unbroken_one(self):
        for text in (NOISE, LARGER):
            self.write("train.csv", text)
            unbroken = self.outcome("--seed", 5, "--max-executions", 2_000_000)
            self.outcome("--seed", 5, "--max-executions", 30_000, "--checkpoint", "saved")
            for budget in (90_000, 400_000, 1_300_000):
                self.outcome("--resume", "saved", "--checkpoint", "saved", "--max-executions", budget, "--threads", 3)
            self.assertEqual(self.outcome("--resume", "saved", "--max-executions", 2_000_000), unbroken)

    @long_running
    def test_a_run_that_is_interrupted_or_killed_can_go_on(self):
        self.write("train.csv", NOISE)
        unbroken = self.outcome("--max-executions", 3_000_000)
        for number, status in [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)]:
            best, saved = f"best{number}.basm", f"saved{number}"
            command = [BINARY, "evolve", "train.csv", "-o", best, "--checkpoint", saved, "--json", "--threads", "1",
                       "--max-executions", "3000000"]
            with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE) as process:
                while not (self.folder / saved).exists() and process.poll() is None:
                    time.sleep(0.001)
                process.send_signal(number)
                said, _ = process.communicate(timeout=TIMEOUT)
            self.assertEqual(process.returncode, status)
            if number == signal.SIGINT:
                self.assertEqual(self.score("train.csv", best)["errors"], json.loads(said)["train_errors"])
            self.assertEqual(self.outcome("--resume", saved), unbroken)

    def test_a_checkpoint_that_does_not_fit(self):
        self.write("train.csv", NOISE)
        self.evolve("--max-executions", 50_000, "--checkpoint", "saved")
        saved = self.read("saved")
        resume = ("evolve", "train.csv", "-o", "next.basm", "--resume", "saved")
        self.expect(*resume, "--seed", 9, status=64, message="another --seed")
        for damaged, complaint in [(saved[:-2000], "damaged"), (saved.split("\n")[0], "cut short"),
                                   (saved.replace("set:", "set:9"), "damaged"), (NOISE, "not a checkpoint"),
                                   (saved.replace('"version":1', '"version":2'), "of version 2")]:
            self.write("saved", damaged)
            self.expect(*resume, status=65, message=complaint)
        self.write("saved", saved)
        self.write("train.csv", LARGER)
        self.expect(*resume, status=65, message="made from other examples")

    def test_a_resumed_run_says_that_it_keeps_its_start(self):
        self.write("train.csv", NOISE)
        self.write("first.zoo", "output = a + 1")
        self.write("second.zoo", "output = a + 2")
        self.evolve("--max-executions", 50_000, "--checkpoint", "saved", "--start-from", "first.zoo")
        resume = ("evolve", "train.csv", "-o", "next.basm", "--resume", "saved", "--start-from")
        self.expect(*resume, "first.zoo")
        for other in ("second.zoo", "missing.zoo"):
            self.expect(*resume, other, message=f"{other}: warning: the search goes on from the start in the")

    def test_files_of_version_1_open(self):
        self.write("train.csv", (FIXTURES / "version1.csv").read_text())
        result = self.evolve("--resume", FIXTURES / "version1.checkpoint", "--max-executions", 0)
        self.assertEqual((result["train_errors"], result["executions"] > 0), (0, True))
        self.assertEqual(self.score("train.csv", FIXTURES / "version1.basm")["errors"], 0)
        result = self.evolve("--start-from", FIXTURES / "version1.basm", "--max-executions", 0)
        self.assertEqual(result["train_errors"], 0)


class Watching(EvolutionTest):
    def test_a_terminal_gets_a_progress_line_which_is_wiped(self):
        self.write("train.csv", NOISE)
        screen, terminal = pty.openpty()
        subprocess.run([BINARY, "evolve", "train.csv", "-o", "best.basm", "--time", "0.3"], cwd=self.folder,
                       stdout=subprocess.DEVNULL, stderr=terminal, check=True, timeout=TIMEOUT)
        shown = os.read(screen, 65536)
        os.close(screen)
        os.close(terminal)
        self.assertRegex(shown, rb"^(\r[\d.]+ s, [\d.]+ million executions: \d+ of 60 cases wrong\x1b\[K)+\r\x1b\[K$")

    def test_the_report_keeps_text_as_text(self):
        class Page(HTMLParser):
            tags, text = [], ""

            def handle_starttag(self, tag, attributes):
                self.tags += [tag, *(name for name, _ in attributes)]

            def handle_data(self, data):
                self.text += data

        name, label = "<script>alert(1)</script>", "</pre><img src=x onerror=alert(2)>&amp;"
        self.learn(f"{name},kind", lambda draw: (n := draw.randint(0, 9), label if n % 2 else "even"),
                   "--report", "run.html")
        page = Page()
        page.feed(self.read("run.html"))
        self.assertEqual(page.tags.count("svg"), 2)
        self.assertFalse({"script", "img", "link", "src", "href"} & set(page.tags))
        for part in (name, label, self.read("best.basm")):
            self.assertIn(part, page.text)

    def test_max_size_bounds_the_instructions(self):
        self.write("train.csv", NOISE)
        self.assertLessEqual(self.evolve("--max-size", 6, "--max-executions", 500_000)["instructions"], 6)
        self.expect("evolve", "train.csv", "-o", "x.basm", "--max-size", 0, status=64, message="--max-size must be")


def collatz(number):
    return 1 if number == 1 else 1 + collatz(3 * number + 1 if number % 2 else number // 2)


class StartingPoints(EvolutionTest):
    def errors_at_start(self, name):
        return self.evolve("--start-from", name, "--max-executions", 0, output="start.basm")["train_errors"]

    @long_running
    def test_a_script_with_a_mistake_is_mended(self):
        self.write("guess.zoo", "next :: {\n code\n if args[1] mod 2 == 0, return round_down(args[1] / 2), endif\n"
                                " return 3 * args[1] + 1\n}\nwhile n > 1\n n = next(n)\n steps = that + 1\nendw\n")
        self.learn("n,steps", lambda draw: (n := draw.randint(1, 3000), collatz(n)), "--start-from", "guess.zoo")
        self.assertEqual(self.errors_at_start("guess.zoo"), 60)
        self.assertEqual(self.errors_at_start("best.basm"), 0)

    @long_running
    def test_a_script_that_prints(self):
        self.write("guess.zoo", 'for (i :: slong) in [1, top(v)], printl("item ", i, ": ", v[i]), endf\n')
        self.learn("v,said",
                   lambda draw: (v := vector(draw), "\n".join(f"item {i + 1}: {x * x}" for i, x in enumerate(v))),
                   "--start-from", "guess.zoo")
        self.assertEqual(self.errors_at_start("best.basm"), 0)

    def test_labels_keep_their_meaning_among_other_examples(self):
        self.learn("n,kind", lambda draw: (n := draw.randint(0, 9), "odd" if n % 2 else "even"))
        for rows in ("1,odd\n2,even\n", "2,even\n1,odd\n"):
            self.write("train.csv", "n,kind\n" + rows)
            self.assertEqual(self.errors_at_start("best.basm"), 0)

    def test_assembly_as_it_stands(self):
        self.write("train.csv", LARGER)
        self.write("mine.basm", ".input a\n.input b\n.output output\nmax output, a, b\n")
        self.assertEqual(self.errors_at_start("mine.basm"), 0)
        self.evolve()
        self.write("edited.basm", self.read("best.basm") + "set output, 1000\n")
        self.assertEqual(self.errors_at_start("edited.basm"), 60)

    def test_what_cannot_be_a_start(self):
        self.write("train.csv", LARGER)
        start = ("evolve", "train.csv", "-o", "best.basm", "--start-from")
        self.write("guess.zoo", "x :: double\n")
        self.expect(*start, "guess.zoo", status=65, message="guess.zoo:1:")
        self.write("guess.basm", ".input c\n.output output\n")
        self.expect(*start, "guess.basm", status=65, message='has the input "c"')


if __name__ == "__main__":
    unittest.main()
