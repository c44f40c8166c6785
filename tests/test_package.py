"""The package as a whole: its public names and its layers."""

import ast
import re
from pathlib import Path

import pytest

import pcmgraph as pg

ROOT = Path(__file__).parents[1]
SOURCE = Path(pg.__file__).parent
LAYERS = [
    *("graph", "model", "examples", "random", "lwae", "methods", "diagnostics", "decisions"),
    *("exact", "io", "plot", "cli"),
]

# A released name stays for good. Add to these lists on purpose, and never take from them.
PUBLIC = {
    "": """
        PCM read read_all write solve Solution Level solve_many Batch certify Certificate
        ComparisonBatch compare_many CertificateBatch certify_many
        optimal_set OptimalSet tight_graph cyclic_graph efficiency Efficiency transitivity
        EfficientSet Piece efficient_set
        Transitivity priorities compare Comparison consistency Consistency revisit Revisions
        Revision aggregate minimize_mean_error MeanErrorFit PCMError InputError DisconnectedError
        NegativeCycleError LimitError MissingExtraError ConvergenceError
        Hierarchy hierarchy Sensitivity
        BestWorst best_worst
        Consensus consensus
        Panel panel
        best_worst_panel
        BestWorstPanel
        Ranking ranking
        complete
        inspect
        Trace trace
        Dominance dominance
        exact examples graph plot random""",
    "exact": """
        solve Solution optimal_set OptimalSet verify Verification Check
        arc_length ArcLength Root sweep Sweep""",
    "examples": """
        paper_4x4 bozoki_fulop_2018_example_1_1 saaty_drinks saaty_house_buying
        saaty_house_incomplete""",
    "graph": """
        shortest_paths ShortestPaths negative_cycle
        minimum_mean_cycle maximum_mean_cycle MeanCycle max_balance MaxBalance
        hodge HodgeDecomposition reconcile Reconciliation""",
    "plot": """
        efficient_set overview network weights errors levels
        optimal_set
        hierarchy panel sensitivity arc_length best_worst trace sweep tree residuals wins""",
    "random": "paper saaty noisy",
}


def imports(path):
    """The dotted names that a file imports, wherever in it."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (prefix + alias.name for alias in node.names)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names(name):
    module = getattr(pg, name) if name else pg
    assert sorted(module.__all__) == sorted(PUBLIC[name].split())
    assert all(getattr(module, public).__doc__ for public in module.__all__)


@pytest.mark.parametrize("package", [pg, pg.graph])
def test_type_checkers_see_the_names_that_load_lazily(package):
    declared = [name for name in imports(Path(package.__file__)) if name.startswith("pcmgraph.")]
    names = (name.rpartition(".")[2] for name in declared if "._" not in name)
    assert sorted(names) == sorted(package.__all__)


@pytest.mark.slow
def test_imports_run_one_way():
    def rank(name):
        return LAYERS.index(name) if name in LAYERS else -1

    for path in set(SOURCE.rglob("*.py")) - {SOURCE / "__init__.py", SOURCE / "__main__.py"}:
        layer = path.relative_to(SOURCE).with_suffix("").parts[0]
        for package, part, *_ in (f"{name}.".split(".") for name in imports(path)):
            assert package != "pcmgraph" or rank(part) <= rank(layer), (path, part)
            # `PCM.to_sympy` imports sympy when it is called.
            may_use_sympy = layer == "exact" or path == SOURCE / "model" / "pcm.py"
            assert package not in ("sympy", "mpmath") or may_use_sympy, path


def test_no_test_file_imports_another():
    for path in (ROOT / "tests").rglob("*.py"):
        assert not any(".test_" in name for name in imports(path)), path


@pytest.mark.parametrize("page", ["architecture.md", "method.md"])
def test_the_files_and_names_that_a_page_gives_exist(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for path in re.findall(r"`([\w/*]+(?:\.py|/))`", text):
        pattern = path.rstrip("/")
        assert [*SOURCE.rglob(pattern), *ROOT.glob(pattern)], path
    source = "".join(path.read_text(encoding="utf-8") for path in SOURCE.rglob("*.py"))
    for name in re.findall(r"`([A-Z][A-Za-z_]+)`", text):
        assert re.search(rf"^(class {name}\b|{name}\b.* = )", source, re.M), name


def test_each_common_class_name_has_one_meaning():
    source = "".join(path.read_text(encoding="utf-8") for path in SOURCE.rglob("*.py"))
    for name in "Table", "Block", "Search", "Entry", "Labels", "Line":
        assert len(re.findall(rf"^(class _?{name}\b|_?{name}\b.* = )", source, re.M)) == 1, name
