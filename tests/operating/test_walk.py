"""A seeded walk through mistakes and mishaps. From wherever it ends, the steps that are offered must lead to Ready."""

import random
from contextlib import suppress
from typing import get_args

import pytest

from benches import LOW_STRIP_MM, Bench, work_of
from channel_letter.base.errors import Refusal
from channel_letter.board.interruptions import Interruption, LinkLost
from channel_letter.operating.readiness import readiness
from channel_letter.operating.strip import StripStep

WALKS, ROUNDS = 6, 12
MOST_STEPS = 10
SENSOR_PLACES_MM = (-50, -4)


class Operator:
    """Makes any mistake that the rules allow, and then follows the banner, answering it as the rig's strip stands."""

    def __init__(self, bench, work, dice):
        self.bench, self.work, self.dice = bench, work, dice
        self.sensor_mm = dice.choice(SENSOR_PLACES_MM)
        self.phases = set()
        bench.command(f"strip sensors -200 {self.sensor_mm}")
        bench.meanwhile = self.snap
        bench.load_strip(0, height_mm=LOW_STRIP_MM)
        bench.connect()

    def now(self):
        self.bench.controls.refresh()
        return readiness(self.bench.controls, "job", self.work.stock, self.work)

    def take(self, action):
        controls, stock = self.bench.controls, self.work.stock
        self.now().require(action, sure=True)
        {
            "home": controls.home,
            "load": controls.load,
            "back": controls.bring_back,
            "by_hand": controls.forget_strip,
            "zero": lambda: controls.zero(sure=True),
            "trim": lambda: controls.trim(stock, sure=True),
            "new_coil": lambda: controls.put_coil(stock),
            "same_coil": lambda: controls.keep_coil(stock),
            "jog": lambda: controls.jog("X", self.dice.choice([-25, -3, 3, 8, 20, 70])),
            "start": lambda: self.work.make(controls),
        }[action]()

    def snap(self):
        if (progress := self.bench.controls.progress) and progress.paused and self.bench.board.status.resumable:
            self.snap_off_all()

    def snap_off_all(self):
        with suppress(AssertionError):  # no score is left
            while self.bench.strip()["end_mm"] > 301:
                self.bench.snap_off()

    def blunder(self):
        dice, bench = self.dice, self.bench
        mishap = dice.choice(["press"] * 5 + ["dirt", "pull out", "push in", "restart"])
        if mishap == "press":
            actions = ["home", "load", "back", "by_hand", "zero", "new_coil", "same_coil", "jog", "jog"]
            if allowed := [action for action in actions if self.now().may(action)]:
                with suppress(Refusal):
                    self.take(dice.choice(allowed))
        elif mishap == "restart":
            if self.now().may("jog"):
                self.take("jog")
            bench.connect()
        else:
            bench.set("strip2", True) if mishap == "dirt" else bench.remove_strip()
            self.now()
            bench.set("strip2", None)
            if mishap == "push in":
                bench.load_strip(dice.uniform(self.sensor_mm, 20), height_mm=LOW_STRIP_MM)

    def break_off_a_run(self):
        bench = self.bench
        self.work.make_only([3])
        failure = self.dice.choice(["set estop 1", "set strip2 1", "strip remove", "reset", "stop at the pause"])
        ahead_mm = max(-bench.controls.strip.past_mm, 0) + self.dice.uniform(1, 150)  # not on the way back to zero
        if failure == "stop at the pause":
            bench.resumes, bench.meanwhile = False, lambda: bench.board.status.resumable and bench.board.stop()
        else:
            bench.when("X", bench.position()["X"] + ahead_mm, failure)
        with pytest.raises((Interruption, LinkLost)) as raised:
            self.take("start")
        bench.resumes, bench.meanwhile = True, self.snap
        self.work.make_only([3])
        for name in ("estop", "strip2"):
            bench.set(name, None)
        if raised.type is LinkLost:
            bench.connect()

    def follow_the_banner(self):
        for _step in range(MOST_STEPS):
            step, strip = self.now().step, self.bench.strip()
            self.phases.add(self.bench.controls.strip.next_step if step.phase == "unzeroed" else step.phase)
            if step.phase == "ready":
                return
            assert step.offers, step
            assert all(map(self.now().may, step.offers)), step
            action = self.dice.choice(step.offers)
            if action == "load" and (strip["end_mm"] is None or strip["end_mm"] < -100):
                self.bench.load_strip(self.dice.uniform(-99, self.sensor_mm - 1), height_mm=LOW_STRIP_MM)
            if action == "zero" and self.dice.random() < 0.5 and abs(strip["end_mm"]) < 100:
                self.bench.controls.jog("X", -strip["end_mm"])
            if action == "back":
                self.snap_off_all()
            self.take(action)
        raise AssertionError(f"the banner goes round in circles, at {step}")


def test_the_step_that_is_offered_is_always_accepted_and_always_leads_to_ready(program):
    phases = set()
    for seed in range(WALKS):
        with Bench(record=False, read_wait_s=0.25) as bench:
            operator = Operator(bench, work_of(program), dice := random.Random(seed))
            for _round in range(ROUNDS):
                for _blunder in range(dice.randrange(4)):
                    operator.blunder()
                operator.follow_the_banner()
                assert operator.now().may("start")
                if dice.random() < 0.4:
                    operator.break_off_a_run()
            phases |= operator.phases
    assert phases >= {"unhomed", "unloaded", "coil", *get_args(StripStep)} - {"start"}
