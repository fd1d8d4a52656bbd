import dataclasses
import unittest

import numpy as np
from numpy.testing import assert_array_equal

import rombench
from rombench import testing
from rombench.training import TrainingSequence


class Nothing(rombench.Strategy):
    def build(self, task):
        raise NotImplementedError


def new_task():
    return testing.local_task(Nothing(), testing.rod(), 1e-4, 3)


class TrainingTest(unittest.TestCase):
    def test_the_sequence_depends_neither_on_the_calls_nor_on_other_draws(self):
        task = new_task()
        pieces = []
        for count in 1, 0, 63, 1, 200, 5:
            task.rng.random()
            pieces.append(task.draw(count))
        assert_array_equal(np.vstack(pieces), new_task().draw(270))

    def test_a_data_set_runs_out(self):
        domain = testing.rod().domain
        sequence = TrainingSequence(lambda *_: np.ones((5, 3)))
        self.assertEqual([sequence.draw(domain, 3).shape for _ in range(3)], [(3, 3), (2, 3), (0, 3)])

    def test_a_task_with_another_domain_draws_from_that(self):
        task = new_task()
        task.draw(1)
        box = rombench.Box(np.full(3, 1.5), np.full(3, 1.6))
        points = dataclasses.replace(task, domain=dataclasses.replace(task.domain, box=box)).draw(20)
        self.assertTrue(((box.lo <= points) & (points <= box.hi)).all(), points)

    def test_a_negative_count_is_refused(self):
        self.assertRaisesRegex(ValueError, "-1 points", new_task().draw, -1)
