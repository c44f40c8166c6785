"""Life without the extras."""

import re
import subprocess
import sys

import pytest

from tests.helpers.workbooks import workbook

WITHOUT_EXTRAS = """
import sys
extras = "numba matplotlib networkx pandas python_calamine scipy"
sys.modules.update(dict.fromkeys(extras.split()))
import pcmgraph as pg
pcm = pg.examples.paper_4x4
pg.compare(pcm), pg.consistency(pcm), pg.revisit(pcm), pg.exact.verify(pcm)
for feature in (
    lambda: pg.read(sys.stdin.buffer),
    lambda: pg.plot.overview(pcm),
    lambda: pg.minimize_mean_error(pcm),
    pcm.to_pandas,
    pcm.to_networkx,
):
    try:
        feature()
    except pg.MissingExtraError as error:
        print(error)
"""


@pytest.mark.slow
def test_without_the_extras_each_feature_says_what_to_install():
    argv = [sys.executable, "-c", WITHOUT_EXTRAS]
    run = subprocess.run(argv, input=workbook(S=[[1]]), capture_output=True, check=True)
    assert re.findall(
        r'pip install (\S+), or .* pip install "\.\[(\w+)\]"', run.stdout.decode()
    ) == [
        ("python-calamine", "excel"),
        ("matplotlib", "plot"),
        *((name, name) for name in ("scipy", "pandas", "networkx")),
    ]
