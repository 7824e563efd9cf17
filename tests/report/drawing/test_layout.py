from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from bbnrel.report.drawing.layout import layered

SIZES = st.lists(st.tuples(st.integers(5, 90), st.integers(5, 40)), min_size=1, max_size=12)
PAIRS = st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), max_size=25)


@given(SIZES, PAIRS)
def test_nodes_of_any_graph_stay_apart_and_within_the_extent(sizes, pairs):
    edges = [(tail % len(sizes), head % len(sizes)) for tail, head in pairs]
    layout = layered(dict(enumerate(sizes)), edges)
    for one, other in combinations(range(len(sizes)), 2):
        assert any(
            abs(layout.centres[one][axis] - layout.centres[other][axis])
            >= (sizes[one][axis] + sizes[other][axis]) / 2
            for axis in (0, 1)
        )
    for node, size in enumerate(sizes):
        for centre, length, room in zip(layout.centres[node], size, layout.extent, strict=True):
            assert length / 2 - 1e-6 <= centre <= room - length / 2 + 1e-6


@given(SIZES, PAIRS)
def test_edges_of_an_acyclic_graph_run_forwards(sizes, pairs):
    edges = [(tail, head) for tail, head in pairs if tail < head < len(sizes)]
    layout = layered(dict(enumerate(sizes)), edges)
    assert all(layout.centres[tail][0] < layout.centres[head][0] for tail, head in edges)
