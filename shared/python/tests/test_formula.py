"""Tests of coefficients whose trees share subtrees."""

import unittest

import numpy as np

from rombench.transport import decode_expression, pb


class SharedSubtrees(unittest.TestCase):
    def test_a_repeated_subtree_is_evaluated_once(self):
        nodes = [pb.Node(op="parameter")]
        for _ in range(1000):
            nodes += [pb.Node(op="repeat", index=len(nodes) - 1), pb.Node(op="+")]
        doubled = decode_expression(pb.Expression(nodes=nodes))
        self.assertEqual(doubled(np.array([[1.0], [-3.0]])).tolist(), [2.0**1000, -3 * 2.0**1000])
