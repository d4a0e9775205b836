"""Values known from elsewhere. Each case in the data file names its source."""

import json
from pathlib import Path

import numpy as np
import pytest

import bures
from bures import quantum

CASES = json.loads((Path(__file__).parents[1] / "data" / "known_answers.json").read_text())
CALLS = {
    "fidelity_of_asymmetry": lambda i: quantum.fidelity_of_asymmetry(
        i["rho"], bures.Commutant(i["generators"])
    ),
    "error_precompensation": lambda i: quantum.precompensate(
        i["rho"], bures.Commutant(i["generators"])
    ),
    "fidelity_of_coherence": lambda i: quantum.fidelity_of_coherence(i["rho"]),
    "guessing_probability": lambda i: quantum.guessing_probability(i["rho"]),
    "max_conditional_entropy": lambda i: quantum.max_conditional_entropy(i["rho"], i["dims"]),
    "renyi_half_mutual_information": lambda i: quantum.renyi_mutual_information(
        i["rho"], i["dims"]
    ),
    "geometric_entanglement": lambda i: quantum.geometric_entanglement(i["rho"], i["dims"]),
    "mean_state_root_fidelity": lambda i: quantum.mean_state(i["states"], i["weights"]),
}


def inputs(case):
    """Complex numbers are stored as [real, imaginary]."""
    return {
        name: np.array(value) @ [1, 1j] if np.ndim(value) > 1 else value
        for name, value in case["input"].items()
    }


@pytest.mark.usefixtures("every_kernel")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_known_answer(case):
    solution, slack = CALLS[case["quantity"]](inputs(case)), case["tolerance"]
    assert solution.value == pytest.approx(case["expected"], abs=slack), case["source"]
    assert solution.lower - slack <= case["expected"] <= solution.upper + slack
    assert np.trace(solution.matrix) == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize("name", ["helstrom_0_plus", "bb84", "duality_2x3_rank6"])
def test_known_answer_by_the_dual_route(name):
    case = next(case for case in CASES if case["id"] == name)
    given = inputs(case)
    if "states" in given:
        value = quantum.discriminate(given["states"], given["weights"]).value
    else:
        value = -quantum.min_conditional_entropy(given["rho_AC"], given["dims_AC"]).value
    assert value == pytest.approx(case["expected"], abs=case["tolerance"]), case["source"]
