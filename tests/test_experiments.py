import pandas as pd
import pytest
from joblib import parallel_config

from dabook.experiments import online_study, static_study

SMALL = {"seeds": [0, 3], "instances": 60, "progress": False}
STUDIES = [static_study, online_study]


@pytest.mark.parametrize(
    "study, last, rows",
    [(static_study, "jousselme", 6), (online_study, "readout", 10)],
)
def test_rows_do_not_depend_on_the_workers(study, last, rows):
    alone = study(n_jobs=1, **SMALL)
    assert list(alone) == [
        "seed",
        "instance",
        "method",
        "regret",
        "changed",
        last,
    ]
    assert len(alone) == 120 * rows and alone.changed.any()
    pd.testing.assert_frame_equal(
        alone, study(n_jobs=2, **SMALL), check_exact=True
    )


def test_dask_gives_the_same_rows():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, **local
        ) as cluster,
        distributed.Client(cluster) as client,
        distributed.get_task_stream(client) as tasks,
        parallel_config(backend="dask"),
    ):
        found = [study(**SMALL) for study in STUDIES]
    assert len(tasks.data) >= 2  # the work did go to the cluster
    for study, rows in zip(STUDIES, found):
        pd.testing.assert_frame_equal(
            rows, study(n_jobs=1, **SMALL), check_exact=True
        )


def test_the_progress_bar_can_be_turned_off(capsys):
    static_study(seeds=[0], instances=2, progress=False)
    assert capsys.readouterr() == ("", "")
    static_study(seeds=[0], instances=2)
    assert "100%" in capsys.readouterr().err
