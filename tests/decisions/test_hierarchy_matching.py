"""Which matrix belongs to which node, in files as people save them."""

import ast
import csv
import io
import json
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.workbooks import workbook


def square(title, a, b, ratio):
    """The rows of a 2 x 2 matrix under its lines of title."""
    lines = [[line] for line in title.split("\n") if line]
    return [*lines, [None, a, b], [a, 1, ratio], [b, 1 / ratio, 1], []]


def vans(title, ratio):
    return square(title, "van", "car", ratio)


def text(*squares):
    rows = (row for one in squares for row in one)
    return "\n".join(",".join(str(cell or "") for cell in row) for row in rows).encode()


def read(file, **options):
    return pg.read_all(io.BytesIO(file), **options)


def weights(run):
    assert run.status == 0, run.err
    return json.loads(run.out)["weights"]


def proposal(run):
    """The flags on the last line of an error."""
    assert run.status == 2
    return shlex.split(run.err.splitlines()[-1])


def following_the_proposal(cli, file, *options, **answers):
    """The weights from the proposed line, whose blanks must be exactly the nodes of `answers`."""
    flags = proposal(cli("hierarchy", "-", *options, stdin=file))
    assert {flag.removesuffix("=?") for flag in flags if flag.endswith("=?")} == set(answers)
    finished = {f"{node}=?": f"{node}={answer}" for node, answer in answers.items()}
    flags = [finished.get(flag, flag) for flag in flags]
    return weights(cli("hierarchy", "-", "--json", *options, *flags, stdin=file))


def side_by_side(left, right):
    return [[*a, *[None] * (4 - len(a)), *b] for a, b in zip(left, right, strict=True)]


ROOT = square("ride", "cost", "room", 3)
# With the ratios 2 under cost and 4 under room, the van gets 3/4 * 2/3 + 1/4 * 4/5.
EXPECTED = pytest.approx([0.7, 0.3])
NUMBERED = text(ROOT, vans("Criterion 1", 2), vans("Criterion 2", 4))


@pytest.mark.parametrize(
    ("cost", "room"),
    [
        ("Options by cost", "Options by room"),
        ("COST", "Room (m3)"),
        ("cost\nFill in the white cells.", "room\nFill in the white cells."),
        ("van or car by cost?", "van or car by room?"),
        ("按cost比较", "按room比较"),
    ],
)
def test_the_text_over_a_matrix_names_its_criterion(cost, room):
    result = pg.hierarchy(read(text(vans(room, 4), ROOT, vans(cost, 2))))
    assert result.weights == EXPECTED
    (note,) = result.notes
    assert "by the text over them" in note


def test_the_longest_name_in_a_title_counts():
    root = square("ride", "cost", "fuel cost", 3)
    file = text(root, vans("By fuel cost", 4), vans("By cost", 2))
    assert pg.hierarchy(read(file)).weights == EXPECTED


@pytest.mark.parametrize("title", ["cots", "cost and room", "Matrix 1", "accost", "co"])
def test_position_and_similar_spelling_leave_a_blank(title):
    with pytest.raises(pg.InputError, match=r'nodes=\{"goal": 1, "cost": "\?", "room": 3\}'):
        pg.hierarchy(read(text(ROOT, vans(title, 2), vans("room", 4))))


@pytest.mark.parametrize(
    ("criteria", "titles"),
    [
        (("Tech", "Infra"), ("Level2_Technical", "Level2_Infrastructure")),
        (("Technical", "Infrastructure"), ("L2_Tech", "L2_Infra")),
        (("Entrega", "Écon"), ("Tiempo de ENTREGAS", "Économie")),
        (("Cost (EUR)", "ROI"), ("Costs", "Matrix_ROI")),
        (("fuel cost", "Env"), ("byFuelCost", "3 Environment")),
        (("Crit 1", "Crit 10"), ("Criterion 1", "Criterion 10")),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_an_abbreviation_is_proposed_in_any_order(cli, criteria, titles, step):
    squares = [square("Top", *criteria, 3), vans(titles[0], 2), vans(titles[1], 4)]
    assert following_the_proposal(cli, text(*squares[::step])) == EXPECTED


def test_criteria_that_many_experts_judged_are_no_alternatives(cli):
    experts = (square(f"Expert {k}", "cost", "room", a) for k, a in enumerate([1, 3, 9]))
    file = text(*experts, vans("Rooms", 4), vans("Costs", 2))
    assert following_the_proposal(cli, file, goal="1,2,3") == EXPECTED


def test_a_title_is_not_the_tail_of_a_name(cli):
    file = text(square("Top", "Big data", "room", 3), vans("Data", 4), vans("Size", 2))
    assert following_the_proposal(cli, file, room=2, **{"Big data": 3}) == EXPECTED


def test_a_title_that_counts_the_matrices_names_no_criterion(cli):
    root = square("Comparison 1", "C1", "C2", 3)
    file = text(root, vans("Comparison 2", 2), vans("Comparison 3", 4))
    assert following_the_proposal(cli, file, C1=2, C2=3) == EXPECTED


@settings(max_examples=40)
@given(st.permutations(range(5)), st.lists(st.booleans(), min_size=5, max_size=5))
def test_whatever_is_filled_in_is_right(order, is_named):
    nodes = ["goal", "cost", "price", "fuel", "room"]
    items = [("cost", "room"), ("price", "fuel"), *[("van", "car")] * 3]
    titles = [
        f"{node}s" if named else f"T{k}"
        for k, (node, named) in enumerate(zip(nodes, is_named, strict=True))
    ]
    with pytest.raises(pg.InputError) as error:
        pg.hierarchy(read(text(*(square(titles[k], *items[k], k + 2) for k in order))))
    proposed = ast.literal_eval(str(error.value).rpartition("nodes=")[2])
    is_known = [is_named[1], *is_named[1:]]  # the root is the one that is left over
    assert proposed == {
        node: order.index(k) + 1 if is_known[k] else "?" for k, node in enumerate(nodes)
    }


@pytest.mark.parametrize("title", ["", "Top"])
@pytest.mark.parametrize("titles", [("Warmth", "Noise"), ("", "")])
def test_numbered_criteria_get_blanks(cli, title, titles):
    root = square(title, "1", "2", 3)
    file = text(root, vans(titles[0], 2), vans(titles[1], 4))
    assert "cycle" not in cli("hierarchy", "-", stdin=file).err
    assert following_the_proposal(cli, file, **{"1": 2, "2": 3}) == EXPECTED


def test_numbered_criteria_match_the_sheets_of_those_names():
    book = workbook(Top=square("Top", "1", "2", 3), **{"2": vans("", 4), "1": vans("", 2)})
    assert pg.hierarchy(read(book)).weights == EXPECTED


def test_an_untitled_root_is_not_named_after_a_numbered_alternative():
    lowest = square("cost", "1", "2", 2), square("room", "1", "2", 4)
    result = pg.hierarchy(read(text(square("", "cost", "room", 3), *lowest)))
    assert (result.root, result.weights, result.notes) == ("goal", EXPECTED, ())


def test_a_blank_that_is_left_in_is_explained(cli):
    flags = proposal(cli("hierarchy", "-", stdin=NUMBERED))
    assert "no matrix '?' for 'cost'" in cli("hierarchy", "-", *flags, stdin=NUMBERED).err


def test_each_persons_sheet_is_proposed(cli):
    def sheet(ratio):
        return [*ROOT, *vans("Costs", ratio), *vans("Rooms", 4)]

    assert following_the_proposal(cli, workbook(Ann=sheet(1), Bob=sheet(4))) == EXPECTED


@pytest.mark.parametrize("title", ["Best van", "van"])
def test_the_title_of_the_root_may_name_an_alternative(title):
    file = text(square(title, "cost", "room", 3), vans("By cost", 2), vans("By room", 4))
    result = pg.hierarchy(read(file))
    assert (result.root, result.weights) == (title, EXPECTED)


def test_an_identical_copy_counts_once():
    copies = square("Summary", "room", "cost", 1 / 3), vans("cost", 2), vans("Step 5", 4)
    result = pg.hierarchy(read(text(ROOT, vans("cost", 2), vans("room", 4), *copies)))
    assert result.weights == EXPECTED
    assert "left out 'cost (5)', 'Summary', 'Step 5'" in result.notes[-1]


def test_a_copied_root_keeps_its_title():
    assert pg.hierarchy(read(text(ROOT, vans("cost", 2), vans("room", 4), ROOT))).root == "ride"


def test_people_who_agree_are_no_copies():
    def sheet(ratio):
        return [*ROOT, *vans("By cost", ratio), *vans("By room", 4)]

    book = workbook(Ann=sheet(1), Bob=sheet(1), Cy=sheet(8))  # the geometric mean is 2
    result = pg.hierarchy(read(book))
    assert result.weights == EXPECTED
    assert result.to_pandas("people").index.tolist() == ["Ann", "Bob", "Cy"] * 3


def test_different_matrices_with_one_title_are_pooled_only_on_request(cli):
    file = text(ROOT, vans("cost", 1), vans("cost", 1), vans("cost", 8), vans("room", 4))
    run = cli("hierarchy", "-", stdin=file)
    assert "both seem to belong to 'cost'" in run.err
    assert following_the_proposal(cli, file, cost="2,3,4") == EXPECTED


def test_experts_side_by_side_under_titles_of_their_own(cli):
    rows = [
        *side_by_side(square("Expert 1", "cost", "room", 1), square("Expert 2", "cost", "room", 9)),
        *side_by_side(vans("cost", 1), vans("cost", 4)),
        *side_by_side(vans("Loading space", 2), vans("Loading space", 8)),
        *square("Group", "cost", "room", 3),
        *vans("cost", 7),  # the workbook's own mean, and a wrong one
    ]
    book = workbook(AHP=rows)
    run = cli("hierarchy", "-", stdin=book)
    assert "AHP!E7:G9" in run.err
    assert following_the_proposal(cli, book, goal="1,2", cost="3,4", room="5,6") == EXPECTED


def test_the_proposal_runs_in_python_too():
    with pytest.raises(pg.InputError) as error:
        pg.hierarchy(read(NUMBERED))
    nodes = ast.literal_eval(str(error.value).splitlines()[-1].partition("nodes=")[2])
    assert nodes == {"goal": 1, "cost": "?", "room": "?"}
    assert pg.hierarchy(read(NUMBERED), nodes=nodes | {"cost": 2, "room": 3}).weights == EXPECTED


def test_the_proposal_goes_through_sub_criteria_and_finds_a_late_root(cli):
    lowest = vans("B", 2), vans("C", 2), vans("D", 4)
    file = text(square("A", "price", "it's = fuel", 5), *lowest, ROOT).replace(b"A\n", b"cost\n")
    assert following_the_proposal(cli, file, price=2, room=4, **{"it's = fuel": 3}) == EXPECTED


@given(st.permutations(range(4)))
def test_nodes_by_name_or_number_leave_the_others_out(order):
    squares = [ROOT, vans("First", 2), vans("Second", 4), vans("cost", 9)]
    pcms = read(text(*(squares[k] for k in order)))
    nodes = {"trip": "ride", "cost": order.index(1) + 1, "room": [str(order.index(2) + 1)]}
    result = pg.hierarchy(pcms, nodes=nodes)
    assert (result.root, result.weights) == ("trip", EXPECTED)
    assert "Left out 'cost'" in result.notes[0]


def test_a_matrix_that_is_left_out_need_not_be_valid():
    pcms = read(NUMBERED) | {"draft": pg.InputError("Row 9 is wrong.")}
    assert pg.hierarchy(pcms, nodes={"goal": 1, "cost": 2, "room": 3}).weights == EXPECTED
    with pytest.raises(pg.InputError, match="Under 'draft': Row 9"):
        pg.hierarchy(pcms, nodes={"goal": 1, "cost": 2, "room": 4})


def test_a_title_with_a_comma_is_one_matrix(cli):
    book = workbook(Data=[*ROOT, *vans("Price, new", 2), *vans("Space", 4)])
    flags = "--node", "goal=ride", "--node", "cost=Price, new", "--node", "room=Data: Space"
    assert weights(cli("hierarchy", "-", "--json", *flags, stdin=book)) == EXPECTED


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ({"goal": 0}, "no matrix 0 for 'goal'"),
        ({"goal": 4}, "no matrix 4 for 'goal'"),
        ({"goal": True}, "no matrix True"),
        ({"goal": 1.5}, "no matrix 1.5"),
        ({"goal": "Ride"}, "nearest match is 'ride'"),
        ({"goal": []}, "No matrix is given for 'goal'"),
        ({"cost": 2, "room": 3}, '(?s)one root.*"goal": 1, "cost": "\\?"'),
        ({"goal": 1, "cots": 2, "room": 3}, "nearest match to 'cots' is the item 'cost'"),
        ({"goal": 1, "cost": 2}, "No matrix is named after 'room'"),
        ({"goal": 1, "cost": [1, 2], "room": 3}, "cycle"),
        ([1, 2, 3], "Give a dict"),
        ({}, "Give a dict"),
    ],
)
def test_bad_nodes(nodes, message):
    with pytest.raises(pg.InputError, match=message):
        pg.hierarchy(read(NUMBERED), nodes=nodes)


def test_a_number_in_the_proposal_is_never_taken_for_a_title(cli):
    book = workbook(Goal=ROOT, **{"1": vans("", 2), "2": vans("", 4)})
    assert following_the_proposal(cli, book, cost=2, room=3) == EXPECTED


def test_a_bad_node_flag(cli):
    assert "is not NODE=MATRIX" in cli("hierarchy", "-", "--node", "cost", stdin=NUMBERED).err


def test_a_surveys_question_stands_for_all_its_people(cli):
    file = b"id,cost vs room,van vs car wrt Q1,van vs car wrt Q2\nAnn,1,1,2\nBob,9,4,8\n"
    assert following_the_proposal(cli, file, "--coding", "ratio", cost="Q1", room="Q2") == EXPECTED


def test_a_survey_of_the_criteria_beside_sheets_for_the_alternatives():
    answers = [["id", "cost vs room"], ["Ann", "1/3"], ["Bob", 9], ["Cy", 9]]
    book = workbook(answers=answers, cost=vans("", 2), room=vans("", 4))
    assert pg.hierarchy(read(book)).weights == EXPECTED


def test_weights_typed_beside_an_empty_matrix():
    hint = ["Enter the comparisons in the white cells"]
    given_weights = [
        ["room"],
        hint,
        ["Options", "van", "car", "Direct values"],
        ["van", 1, None, 0.8],
        ["car", "#DIV/0!", 1, 0.2],
    ]
    root, cost = square(f"Goal\n{hint[0]}", "cost", "room", 3), vans(f"cost\n{hint[0]}", 2)
    result = pg.hierarchy(read(workbook(form=[*root, *cost, *given_weights])))
    assert (result.root, result.weights) == ("goal", EXPECTED)


def scenarios(root):
    bikes = [*square("cost", "van", "bike", 1 / 9), *square("room", "van", "bike", 1)]
    return workbook(Criteria=root, Winter=[*vans("cost", 2), *vans("room", 4)], Summer=bikes)


def test_sheets_with_different_alternatives_warn_first(cli):
    book = scenarios(ROOT)
    result = pg.hierarchy(read(book))
    assert repr(result).startswith("Warning: The sheets 'Winter', 'Summer' compare different")
    assert 'sheet=["Criteria", "Winter"]' in result.notes[0]
    assert len(result.notes) == 3
    warning = cli("hierarchy", "-", stdin=book).err
    assert warning.startswith("warning: The sheets")
    flags = shlex.split(warning.rpartition("as with ")[2].rstrip(".\n"))
    run = cli("hierarchy", "-", "--json", *flags, stdin=book)
    assert (weights(run), run.err) == (EXPECTED, "")


def test_the_error_for_a_faulty_root_already_names_the_sheets(cli):
    error = cli("hierarchy", "-", stdin=scenarios([*ROOT[:3], ["room", 0.5, 1]])).err
    assert "--reciprocal" in error
    assert "--sheet Criteria --sheet Winter" in error


def test_matrices_of_the_same_items_are_no_hierarchy(cli):
    error = cli("hierarchy", "-", stdin=text(vans("Value", 2), vans("Effort", 3))).err
    assert "none compares criteria" in error
    assert "pcmgraph priorities" in error
    assert "--node" not in error


def test_the_tables_as_csv(cli):
    file = text(ROOT, vans("cost", 2), vans("room", 4))

    def table(name):
        return list(
            csv.DictReader(io.StringIO(cli("hierarchy", "-", "--table", name, stdin=file).out))
        )

    assert [float(row["global_weight"]) for row in table("nodes")] == pytest.approx([1, 0.75, 0.25])
    assert table("people")[1] == {"person": "cost", "node": "cost", "cr": "0.0", "left_out": ""}
    assert cli("hierarchy", "-", "--table", "nodes", "--json", stdin=file).status == 2


def test_matrices_without_labels_get_a_proposal(cli):
    script = b"goal = [[1, 3], [1/3, 1]]\ncost = [[1, 2], [0.5, 1]]\nroom = [[1, 4], [0.25, 1]]\n"
    assert following_the_proposal(cli, script, C1=2, C2=3) == EXPECTED
    untitled = b"1,3\n1/3,1\n\n1,2\n1/2,1\n\n1,4\n1/4,1\n"
    assert following_the_proposal(cli, untitled, goal=1, C1=2, C2=3) == EXPECTED


def test_nodes_name_the_rows_of_a_root_without_labels():
    arrays = {name: [[1, a], [1 / a, 1]] for name, a in {"A": 3, "B": 2, "C": 4}.items()}
    result = pg.hierarchy(arrays, nodes={"cost": "B", "room": "C", "goal": "A"})
    assert result.weights == EXPECTED
    assert result.local_weights["goal"] == pytest.approx({"cost": 0.75, "room": 0.25})
    assert "named 'cost', 'room', in order" in result.notes[0]
    with pytest.raises(pg.InputError, match="one root"):
        pg.hierarchy(arrays, nodes={"goal": "A", "cost": "B"})
    assert pg.hierarchy({"Ann: goal": arrays["B"], "Bob: goal": arrays["B"]}).root == "goal"


def test_an_example_on_another_sheet_is_no_person(cli):
    example = vans("Example: if cost matters", 9)
    book = workbook(Help=example, AHP=[*ROOT, *vans("cost", 2), *vans("room", 4)])
    assert following_the_proposal(cli, book, cost=3) == EXPECTED


def test_a_draft_leaves_a_blank(cli):
    book = workbook(AHP=[*ROOT, *vans("cost", 2), *vans("room", 4), *vans("cost (old)", 9)])
    assert following_the_proposal(cli, book, cost=2) == EXPECTED


def test_a_tree_of_criteria_is_told_its_option(cli):
    expected = pytest.approx([3 / 8, 3 / 8, 3 / 16, 1 / 16])

    def tree(cost, room):
        return text(ROOT, square(cost, "price", "fuel", 1), square(room, "seats", "boot", 3))

    assert following_the_proposal(cli, tree("Costs", "Rooms")) == expected
    assert following_the_proposal(cli, tree("Costs", "Rooms"), "--no-alternatives") == expected
    flag, *settings = proposal(cli("hierarchy", "-", stdin=tree("T1", "T2")))
    assert flag == "--no-alternatives"
    assert all(setting.endswith("=?") for setting in settings[1::2])
    assert "--no-alternatives" not in cli("hierarchy", "-", stdin=NUMBERED).err


def test_a_criterions_sheet_that_also_holds_its_sub_criteria(cli):
    cost = [*square("T1", "price", "fuel", 5), *vans("T2", 2), *vans("T3", 2)]
    book = workbook(ride=ROOT, cost=cost, room=vans("", 4))
    assert following_the_proposal(cli, book, cost=2, price=3, fuel=4) == EXPECTED


def test_scenarios_with_no_alternative_in_common_name_the_sheets(cli):
    boats = [*square("cost", "yacht", "raft", 5), *square("room", "yacht", "raft", 5)]
    book = workbook(Criteria=ROOT, Land=[*vans("cost", 2), *vans("room", 4)], Sea=boats)
    error = cli("hierarchy", "-", stdin=book).err
    flags = shlex.split(error.rpartition("as with ")[2].rstrip(".\n"))
    assert weights(cli("hierarchy", "-", "--json", *flags, stdin=book)) == EXPECTED


def test_doubtful_people_get_a_warning():
    def report(**sheets):
        return repr(pg.hierarchy(read(workbook(**sheets))))

    ann, bob = ([*ROOT, *vans("cost", ratio), *vans("room", 4)] for ratio in (2, 5))
    assert report(Ann=ann, Bob=bob, Copy=ann).startswith("Warning: 'Ann', 'Copy' have identical")
    assert "Warning" not in report(Ann=ann, Bob=bob)
    assert "are scenarios and not people, choose one with sheet=" in report(Ann=ann, Bob=bob)
    drafts = [*vans("", 2), *vans("", 5)]
    assert report(ride=ROOT, cost=drafts, room=vans("", 4)).startswith("Warning: Several untitled")
