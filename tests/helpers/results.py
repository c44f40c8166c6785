"""One result of each kind that releases have let users pickle."""

import igraph as ig

import pcmgraph as pg


def released_results():
    """By name. Each `data/results-*.pickle` is this dict as one release made and stored it."""
    pcm = pg.PCM(pg.examples.paper_4x4, ["a", "Łódź", "c", "d"])
    stack = pg.random.saaty(4, size=3, seed=1)
    lengths = {"length": [1, 4, 2, 4], "weight": [6, 2, 1, 0]}
    g = ig.Graph([(0, 1), (1, 0), (1, 2), (2, 0)], directed=True, edge_attrs=lengths)
    tree = pg.hierarchy(
        {
            "goal": pg.PCM.from_pairs([("cost", "taste", 2)]),
            "cost": pg.PCM.from_pairs([("x", "y", 3), ("y", "z", 2), ("x", "z", 4)]),
            "taste": {"x": 0.1, "y": 0.6, "z": 0.3},
        }
    )
    wins = pg.PCM.from_matches([("a", "b", 2), ("b", "c"), ("c", "a")])
    of_one_pcm = [
        *(pg.PCM, pg.solve, pg.optimal_set, pg.compare, pg.consistency, pg.revisit),
        *(pg.transitivity, pg.efficient_set, pg.minimize_mean_error),
    ]
    of_a_digraph = [pg.graph.minimum_mean_cycle, pg.graph.max_balance, pg.graph.shortest_paths]
    exact = [pg.exact.solve, pg.exact.optimal_set, pg.exact.verify]
    return {
        **{f.__name__: f(pcm) for f in of_one_pcm},
        **{f"exact.{f.__name__}": f(pcm) for f in exact},
        **{f.__name__: f(g) for f in of_a_digraph},
        **{f.__name__: f(stack) for f in (pg.solve_many, pg.compare_many, pg.panel, pg.consensus)},
        **{f.__name__: f(pcm, [1, 2, 3, 4]) for f in (pg.certify, pg.efficiency)},
        "certify_many": pg.certify_many(stack, pg.solve_many(stack).weights),
        "arc_length": pg.exact.arc_length(3),
        "best_worst": pg.best_worst([1, 2, 8], [8, 5, 1]),
        "hierarchy": tree,
        "sensitivity": tree.most_sensitive,
        "ranking": pg.ranking(pcm),
        "trace": pg.trace(pcm),
        "sweep": pg.exact.sweep(pcm, "a", "d", between=(1, 2)),
        "hodge": pg.graph.hodge(g, "length"),
        "best_worst_panel": pg.best_worst_panel({"Ann": ([1, 2, 8], [8, 5, 1])}),
        "piece": pg.efficient_set(pcm).pieces[0],
        "PCM of wins": wins,
        "dominance": pg.dominance(wins),
        "reconcile": pg.graph.reconcile(g, difference="length", uncertainty=0.5),
    }
