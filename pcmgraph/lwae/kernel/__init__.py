"""Algorithm 4 by local search: one body of code, which runs interpreted or compiled by numba.

The paper solves each level on the whole network. The kernel reaches the same result while touching
only the arcs near the worst one, by following the certificate:

1. Take the worst arc between two groups. Its error is z.
2. Try to lower that error to a target below z, by moving nearby groups so that no other arc's
   error rises above the target. This is a shortest-path search. If it succeeds, go back to 1.
3. Otherwise it found a cycle that is negative at the target. The cycle's root is a floor under z,
   and the next target. Once z is down to the floor, it is a level: contract the cycle.

Each arc carries the current ratio of its ends' weights, so nothing overflows and the search takes
no logarithms. `heap`, `cycles`, `search`, `sweep` and `jobs` keep to what numba can compile, and
`run` is the way in.
"""
