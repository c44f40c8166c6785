"""A hierarchy: a goal, its criteria and sub-criteria, and the alternatives to choose from.

This is the synthesis of the Analytic Hierarchy Process (AHP). A *node* is the goal or a criterion,
and its matrix compares the items directly below it. The modules, in the order in which they work:

- `matching` decides which matrices belong to which node, and `advice` helps where it cannot.
- `nodes` pools each node's matrices into one.
- `shape` checks that the nodes form one hierarchy.
- `synthesis` finds each node's local weights, and multiplies them out.
- `result` holds the public function and its result.
"""

from pcmgraph.decisions.hierarchy.result import SYNTHESES, TABLES, Hierarchy, hierarchy

__all__ = ["SYNTHESES", "TABLES", "Hierarchy", "hierarchy"]
