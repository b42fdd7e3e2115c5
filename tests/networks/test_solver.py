import math
import os
import subprocess
import sys
from copy import copy

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from networks import DiagramError, InfluenceDiagram, TooLargeError, solve
from tests.networks import agrum, enumeration
from tests.networks.cases import chain, random_diagram, wildcatter

seeds = st.integers(0, 10**6)
tolerances = st.sampled_from([None, 8.0, 0.001])


def decisions(diagram):
    return [name for name, node in diagram.nodes.items() if node.kind == "decision"]


def test_the_wildcatter_tests_and_drills_unless_the_structure_is_diffuse():
    solution = solve(wildcatter())
    drill = solution.policy["drill"]
    assert solution.expected_utility == pytest.approx(22.5)  # by hand: 21 + 11.5 − 10
    assert solution.policy["test"].values == pytest.approx([22.5, 20])
    results = "closed", "open", "diffuse"
    assert [drill.choose({"test": "yes", "result": result}) for result in results] == ["yes", "yes", "no"]
    # By hand: (0.05 × −70 + 0.09 × 50 + 0.1 × 200) / 0.24, with the fee sunk.
    assert drill.to_frame().loc[("yes", "closed")].tolist() == ["yes", pytest.approx(87.5), 0]
    assert drill.utilities == ("profit",)
    assert np.isnan(drill.values[0, 3]).all()  # a test with no result


@settings(max_examples=100)
@given(seeds, st.booleans(), tolerances)
def test_the_policy_and_its_value_are_those_of_the_whole_tree_of_histories(seed, forbid, tolerance):
    diagram = random_diagram(seed, forbid=forbid)
    expected = enumeration.best_with_full_memory(diagram, decisions(diagram), tolerance=tolerance)
    if expected == -math.inf:
        with pytest.raises(DiagramError, match=r"node 'D\d' has no allowed option"):
            solve(diagram, risk_tolerance=tolerance)
        return
    solution = solve(diagram, risk_tolerance=tolerance)
    met = enumeration.followed(diagram, solution.policy)
    assert solution.expected_utility == pytest.approx(expected, abs=1e-8)
    assert enumeration.worth([row[1:] for row in met], tolerance) == pytest.approx(expected, abs=1e-8)
    assert solution.tree().value == pytest.approx(expected, abs=1e-8)
    for name, rule in solution.policy.items():
        node = diagram.nodes[name]
        for index in np.ndindex(rule.choice.shape):
            known = dict(zip(rule.parents, index, strict=True))
            allowed = node.allowed[tuple(known.get(other, 0) for other in node.allowed_given)]
            assert allowed[rule.choice[index]] or not allowed.any()
            assert np.isnan(rule.values[index][~allowed]).all()


@settings(max_examples=60)
@given(seeds, tolerances)
def test_the_first_decisions_values_are_whole_totals(seed, tolerance):
    diagram = random_diagram(seed)
    assume(order := decisions(diagram))
    rule = solve(diagram, risk_tolerance=tolerance).policy[order[0]]
    for index in np.argwhere(~np.isnan(rule.values)):
        names = (*rule.parents, rule.decision)
        known = {name: diagram.nodes[name].states[at] for name, at in zip(names, index, strict=True)}
        if any(enumeration.worlds(diagram, known)):
            expected = enumeration.best_with_full_memory(diagram, order, known, tolerance)
            assert rule.values[tuple(index)] == pytest.approx(expected, abs=1e-8)


@settings(max_examples=60)
@given(seeds)
def test_pyagrum_finds_the_same_value(seed):
    diagram = agrum.linked(random_diagram(seed, most_variables=9))
    assume(decisions(diagram))
    solution = solve(diagram)
    assert solution.expected_utility == pytest.approx(agrum.best_value(agrum.built(diagram), solution.order))


@settings(max_examples=80)
@given(seeds, tolerances, st.data())
def test_evidence_is_conditioned_on_or_refused(seed, tolerance, data):
    diagram = random_diagram(seed)
    variables = [node for node in diagram.nodes.values() if node.kind != "utility"]
    chosen = data.draw(st.lists(st.sampled_from(variables), min_size=1, max_size=3))
    evidence = {node.name: data.draw(st.sampled_from(node.states)) for node in chosen}
    try:
        solution = solve(diagram, evidence=evidence, risk_tolerance=tolerance)
    except DiagramError as error:
        assert "is still open" in str(error) or not any(enumeration.worlds(diagram, evidence))
        return
    expected = enumeration.best_with_full_memory(diagram, decisions(diagram), evidence, tolerance)
    profile = solution.risk_profile()
    outcomes = list(zip(profile.probabilities, profile.utilities, strict=True))
    assert solution.expected_utility == pytest.approx(expected, abs=1e-8)
    assert solution.tree().value == pytest.approx(expected, abs=1e-8)
    assert enumeration.worth(outcomes, tolerance) == pytest.approx(expected, abs=1e-8)


def test_a_result_can_be_given_once_the_test_is_fixed():
    solution = solve(wildcatter(), evidence={"test": "yes", "result": "closed"})
    assert solution.expected_utility == pytest.approx(87.5 - 10)
    assert list(solution.policy) == ["drill"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"evidence": {"result": "closed"}}, "'result' depends on the decision 'test'"),
        ({"evidence": {"test": "no", "result": "open"}}, "'result' can't be 'open' when test is 'no'"),
        ({"evidence": {"oil": "Wet"}}, "'oil' has no state 'Wet'. Did you mean 'wet'"),
        ({"evidence": {"oils": "wet"}}, "no node 'oils'. Did you mean 'oil'"),
        ({"evidence": {"fee": "0"}}, "'fee' is a utility node"),
        ({"order": ["drill", "test"]}, "the arcs put 'test' earlier"),
        ({"order": ["test", "test"]}, "'test' is listed twice"),
        ({"order": ["oil"]}, "no decision 'oil'"),
        ({"memory": "some"}, "'full' or 'arcs'"),
        ({"risk_tolerance": 0}, "above 0"),
        ({"risk_tolerance": math.nan}, "above 0"),
    ],
)
def test_a_question_with_no_sound_answer_is_refused(arguments, message):
    with pytest.raises(DiagramError, match=message):
        solve(wildcatter(), **arguments)


def test_an_open_order_is_reported_and_can_be_settled():
    diagram = InfluenceDiagram()
    diagram.add_chance("coin", ["heads", "tails"], [0.5, 0.5])
    diagram.add_decision("call", ["heads", "tails"])
    diagram.add_decision("look", ["nod", "shrug"], ["coin"])
    diagram.add_utility("prize", np.eye(2), ["coin", "call"])
    blind, seeing = solve(diagram), solve(diagram, order=["look", "call"])
    assert (blind.expected_utility, seeing.expected_utility) == (0.5, 1)
    assert "This one was used: call, look" in blind.warnings[0]
    assert seeing.warnings == ()


def test_ties_go_to_the_first_option_despite_rounding():
    diagram = InfluenceDiagram()
    diagram.add_decision("pick", ["a", "b"])
    diagram.add_utility("one", [0.3, 0.1], ["pick"])
    diagram.add_utility("two", [0.0, 0.2], ["pick"])  # 0.1 + 0.2 > 0.3 in floating point
    assert solve(diagram).policy["pick"].choose({}) == "a"


def trap(chance):
    """The tempting first option may lead to a state in which nothing is allowed."""
    diagram = InfluenceDiagram()
    diagram.add_decision("route", ["short", "long"])
    diagram.add_chance("sea", ["calm", "storm"], [[1 - chance, chance], [1, 0]], ["route"])
    diagram.add_decision("lift", ["go"], ["sea"], [[True], [False]])
    diagram.add_utility("gain", [1e9, 1], ["route"])
    return diagram


@pytest.mark.parametrize("memory", ["full", "arcs"])
def test_a_dead_end_is_avoided_however_unlikely(memory):
    solution = solve(trap(1e-30), memory=memory)
    assert solution.expected_utility == 1
    assert np.isnan(solution.policy["route"].values[0])
    assert solve(trap(0), memory=memory).expected_utility == 1e9


def test_a_dead_end_that_cannot_be_avoided_is_named():
    with pytest.raises(DiagramError, match="'lift' has no allowed option when sea is 'storm'"):
        solve(trap(0.1), evidence={"route": "short"})
    with pytest.raises(DiagramError, match="'lift' is fixed at 'go', which is forbidden when sea is 'storm'"):
        solve(trap(0.1), evidence={"route": "short", "lift": "go"})


@pytest.mark.parametrize("reachable", [False, True])
def test_a_row_of_zeros_is_accepted_only_if_it_cannot_be_reached(reachable):
    diagram = InfluenceDiagram()
    diagram.add_decision("pick", ["a", "b"], allowed=[True, reachable])
    diagram.add_chance("luck", ["bad", "good"], [[0.25, 0.75], [0, 0]], ["pick"])
    diagram.add_utility("gain", [-8, -4], ["luck"])
    if reachable:
        with pytest.raises(DiagramError, match="'luck': the probabilities when pick is 'b' are all 0"):
            solve(diagram)
    else:
        assert solve(diagram).expected_utility == -5


def test_an_earlier_loss_with_the_same_hidden_cause_matters_only_to_the_risk_averse():
    diagram = InfluenceDiagram()
    diagram.add_chance("rate", ["low", "high"], [0.5, 0.5])
    diagram.add_decision("expose", ["much"])
    diagram.add_utility("first", [[0, -100]], ["expose", "rate"])
    diagram.add_decision("hedge", ["no", "yes"], ["expose"])
    diagram.add_utility("second", [[0, 0], [-55, 45]], ["hedge", "rate"])
    neutral, averse = solve(diagram), solve(diagram, risk_tolerance=50)
    assert (neutral.policy["hedge"].choose({}), neutral.expected_utility) == ("no", -50)
    assert averse.policy["hedge"].choose({"expose": "much"}) == "yes"
    assert averse.expected_utility == pytest.approx(-55)  # the hedge makes the total certain


@pytest.mark.parametrize(
    ("tolerance", "expected"),
    [(1e-300, -3e8), (1.0, -3e8 + 200 * math.log(10)), (1e12, -1e8), (1e300, -1e8)],  # by hand
)
def test_no_risk_tolerance_overflows(tolerance, expected):
    diagram = InfluenceDiagram()
    diagram.add_chance("luck", ["good", "bad", "never"], [1, 1e-200, 0])
    diagram.add_utility("cost", [-1e8, -3e8, -9e8], ["luck"])
    assert solve(diagram, risk_tolerance=tolerance).expected_utility == pytest.approx(expected, rel=1e-11)


def test_a_long_chain_needs_only_its_state_and_matches_a_plain_recursion():
    diagram = chain(25, counts=30)
    solution = solve(diagram, max_cells=30 * 3 * 3 * 4 * 4)
    assert solution.policy["choice 20"].parents == ("revealed 0", "choice 19", "count 20", "price 20")
    table = {name: node.table for name, node in diagram.nodes.items()}
    ahead = np.zeros((30, 3, 3, 4))  # by count, price, revealed state and choice
    for stage in range(24, 0, -1):
        values = table[f"cost {stage}"] + ahead[:, :, :, None, :]
        best = np.where(diagram.nodes[f"choice {stage}"].allowed, values, -np.inf).max(axis=-1)
        ahead = np.einsum("ac,bp,cprd->abrd", table[f"count {stage}"], table[f"price {stage}"], best)
    first = table["cost 0"][0, 0] + table["revealed 0"] @ ahead[0, 0]
    assert solution.policy["choice 0"].values == pytest.approx(first, rel=1e-12)


def test_a_history_that_is_all_needed_is_refused_before_pgmpy_is_even_loaded():
    script = """
import sys
import numpy as np
import networks
diagram = networks.InfluenceDiagram()
diagram.add_chance("rate", ["low", "high"], [0.5, 0.5])
for year in range(400):
    diagram.add_chance(f"count {year}", range(10), np.full((2, 10), 0.1), ["rate"])
    diagram.add_decision(f"choice {year}", ["a", "b"], [f"count {year}"])
    diagram.add_utility(f"cost {year}", np.eye(2), ["rate", f"choice {year}"])
try:
    networks.solve(diagram)
except networks.TooLargeError as error:
    print(error, "pgmpy" in sys.modules)
"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert said.startswith("the decision 'choice 399' needs a table of about 10^400 cells")
    assert said.endswith("False\n")


def test_the_limit_on_a_table_is_kept_to():
    with pytest.raises(TooLargeError, match="'drill' needs a table of 16 cells"):
        solve(wildcatter(), max_cells=15)


def test_results_are_the_same_to_the_bit_whatever_the_hash_seed():
    script = """
from networks import solve
from tests.networks.cases import random_diagram
for seed in range(12):
    for options in ({}, {"risk_tolerance": 5}, {"memory": "arcs"}):
        solution = solve(random_diagram(seed, most_variables=10), **options)
        print(solution.expected_utility.hex(), solution.risk_profile().probabilities.tolist())
        print([(rule.parents, rule.values.tolist()) for rule in solution.policy.values()])
"""
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    runs = [
        subprocess.Popen(
            [sys.executable, "-c", script],
            stdout=subprocess.PIPE,
            cwd=root,
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in ("1", "2")
    ]
    first, second = (run.communicate()[0] for run in runs)
    assert first == second
    assert first.count(b"\n") == 72


def test_diagrams_of_one_outline_are_each_solved_by_their_own_numbers():
    """By hand: sailing in any sea is worth 0.7 × 100 − 0.3 × loss, and 70 where it can be left to a calm one."""
    start = InfluenceDiagram()
    start.add_chance("sea", ["calm", "rough"], [0.7, 0.3])

    def worth(loss, allowed):
        diagram = copy(start)
        diagram.add_decision("vessel", ["sail", "wait"], parents=["sea"], allowed=allowed)
        diagram.add_utility("gain", [[100, 0], [-loss, 0]], parents=["sea", "vessel"])
        return solve(diagram).expected_utility

    must_sail, free = [[1, 0], [1, 0]], [[1, 1], [1, 1]]
    assert [worth(200, must_sail), worth(100, must_sail), worth(200, free)] == pytest.approx([10, 40, 70])
    with pytest.raises(DiagramError, match="no allowed option"):
        worth(200, [[1, 1], [0, 0]])
    assert list(start.nodes) == ["sea"]
