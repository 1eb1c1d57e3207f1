"""Loads files in pyLife and py-fatigue, each by the lines that it carries, and prints their answers.

It is a process of its own, as py-fatigue changes how warnings and charts look.
"""

import json
import sys

import numpy as np


def answers(file, name, lives, loads, failure_probability=None):
    with open(file) as opened:
        document = json.load(opened)
    imports, loading = document["load_with"]
    made = {}
    exec(f"{imports}\n{loading.replace(repr('design') + ']', repr(name) + ']')}", made)
    curve, lives, loads = made["curve"], np.array(lives), np.array(loads)
    if document["library"] == "pyLife":
        found = curve.load(lives, failure_probability), curve.cycles(loads, failure_probability)
    else:
        found = curve.get_stress(lives), curve.get_cycles(loads)
    return [one.tolist() for one in found]


if __name__ == "__main__":
    print(json.dumps([answers(**question) for question in json.load(sys.stdin)]))
