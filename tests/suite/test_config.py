from pathlib import Path

import numpy as np
import pytest
import yaml
from sweeps import config_of

from bures_bench._plan import sources
from bures_bench._plan.config import ConfigError, resolve
from bures_bench._plan.jobs import plan
from bures_bench._plan.layers import is_edited
from bures_bench._plan.reading import read_config
from bures_bench._plan.sweep import Sweep
from bures_bench._storage import HOME, PRESETS


@pytest.mark.parametrize(
    "path", sorted((HOME / "workflow/configs").iterdir()), ids=lambda p: p.stem
)
def test_shipped_configs_are_valid_on_their_own(path):
    assert plan(resolve(read_config(path)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    Path("config.yaml").write_bytes("# Größe\r\noutput: résultats\r\n".encode(encoding))
    assert read_config("config.yaml") == {"output": "résultats"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nrun: [a\nthreads: 2\n", "config.yaml, line 3: .* from line 2"),
        ("seed: 1\nsdp:\n\tsolver: SCS\n", "config.yaml, line 3"),
        ("sdp:\n  solver: SCS\n  solver: MOSEK\n", "line 3: the key 'solver' is given twice"),
        ("just words", "key: value"),
    ],
)
def test_syntax_errors_name_the_configs_own_line(text, message):
    Path("config.yaml").write_text(text)
    with pytest.raises(ConfigError, match=message):
        read_config("config.yaml")


def test_a_misspelt_function_is_caught_at_once():
    Path("mine.py").write_text("def solve(instance): ...\n")
    with pytest.raises(ConfigError, match="mine has no function 'slove'; did you mean 'solve'"):
        resolve(config_of({"custom_solvers": {"mine": "mine:slove"}}))


def test_text_that_spells_a_number_is_a_number():
    config = resolve(
        config_of(yaml.safe_load("sdp: {tolerance: 1e-9}"), dimensions=["8", "16"], samples="1e2")
    )
    assert config["sdp"]["tolerance"] == 1e-9
    assert config["experiments"]["trial"]["dimensions"] == [8, 16]
    assert repr(config["experiments"]["trial"]["samples"]) == "100"


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (config_of({"sead": 1}), "config: unknown key 'sead'; did you mean 'seed'"),
        (config_of(sampels=3), "experiments.trial: unknown key 'sampels'; did you mean 'samples'"),
        (config_of(samples=0), "samples: 0 is less than the minimum of 1"),
        (config_of(samples=2.5), "samples: 2.5 is not of type 'integer'"),
        (config_of(seconds=float("nan")), "seconds: 'nan' is not of type 'number'"),
        (config_of(dimensions=[4, 4]), "listed twice"),
        (config_of(dimensions=[]), "give dimensions, datasets or files"),
        (config_of(solvers=["spd"]), "unknown name 'spd'; did you mean 'sdp'"),
        (config_of(solvers=["rgd"]), "rgd does not solve coherence"),
        (config_of(ensemble="square_gaussian"), "did you mean 'squared_gaussian'"),
        (config_of(problem="asymmetry", dimensions=[6]), "powers of two"),
        (config_of(problem="renyi"), "renyi needs it"),
        (config_of(files=["none.npy"]), "there is no file 'none.npy'"),
        (config_of({"run": ["trail"]}), "run: unknown name 'trail'"),
        (config_of({"run": ["../up"]}), "is not a name of letters"),
        (config_of({"sdp": {"solver": "OSQP"}}), "sdp.solver: unknown name 'OSQP'"),
        (config_of({"sdp": {"solver": "SDPA"}}), "SDPA is not installed"),
        (config_of({"sdp": {"solver": "mosek"}}), "did you mean 'MOSEK'"),
        (config_of(dimensions=["2x3"]), "coherence has no subsystems"),
        (config_of(problem="entropy", dimensions=["2 by 3"]), "as in 2x8"),
        (config_of(options={"spd": {}}), "options: unknown name 'spd'"),
        (config_of({"custom_solvers": {"mine": "nowhere:solve"}}), "no module 'nowhere'"),
        (config_of({"custom_solvers": {"mine": "solver.py"}}), "module:function"),
    ],
)
def test_a_mistake_gets_one_clear_line(config, message):
    with pytest.raises(ConfigError) as caught:
        resolve(config)
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def jobs(config):
    sources.fingerprint.cache_clear()
    return plan(resolve(config))


def test_more_dimensions_or_samples_only_add_jobs():
    before = jobs(config_of(samples=4, chunk=2))
    after = jobs(config_of(samples=6, chunk=2, dimensions=[3, 4]))
    assert set(before) < set(after)
    assert len(after) == 6


def test_a_key_that_a_job_does_not_use_changes_nothing():
    unused = {
        "matrices": 7,
        "weights": "equal",
        "rank": 3,
        "noise": 0.5,
        "up_to": {"accelerated": 9},
    }
    top = {"sdp": {"tolerance": 1e-3}, "name": "other", "reference": "elsewhere"}
    assert set(jobs(config_of(top, **unused))) == set(jobs(config_of()))
    stored = {"problem": "barycenter", "dimensions": [], "datasets": ["wine"]}
    assert set(jobs(config_of({"seed": 1}, **stored))) == set(jobs(config_of(**stored)))


def test_an_instance_depends_only_on_seed_problem_size_and_sample():
    def sample_three(config):
        job = next(j for j in jobs(config).values() if 3 in j.samples and j.case.dimension == 4)
        return job.case.instance(3).data

    expected = sample_three(config_of(samples=4))
    assert np.array_equal(
        sample_three(config_of(samples=9, chunk=2, dimensions=[2, 4], solvers=["sdp"])), expected
    )
    assert not np.array_equal(sample_three(config_of({"seed": 1}, samples=4)), expected)


def test_editing_a_solver_its_helper_or_a_file_renames_only_its_jobs():
    Path("mine.py").write_text("from helper import solve\n")
    Path("helper.py").write_text("STEP = 1\n")
    np.save("rho.npy", np.eye(2) / 2)
    config = config_of({"custom_solvers": {"mine": "mine:solve"}}, solvers=["mine"])
    config["experiments"]["other"] = config_of(files=["rho.npy"])["experiments"]["trial"]
    config["run"].append("other")
    first = jobs(config)
    Path("helper.py").write_text("STEP = 2\n")
    second = jobs(config)
    assert [second[name].experiment for name in set(second) - set(first)] == ["trial"]
    np.save("rho.npy", np.diag([1.0, 0]))
    third = jobs(config)
    assert [third[name].label for name in set(third) - set(second)] == ["rho.npy"]


@pytest.mark.parametrize(
    ("edited", "affected"),
    [
        ("_core/_baseline*.so", True),
        ("_solvers/_stopping.py", True),
        ("pgd.py", False),
        ("style.py", False),
    ],
)
def test_jobs_follow_our_own_sources(monkeypatch, edited, affected):
    config, read = config_of(solvers=["fixed_point"]), Path.read_bytes
    before = jobs(config)
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * path.match(edited))
    assert (set(jobs(config)) != set(before)) == affected


@pytest.mark.parametrize(
    "sizes", [{"dimensions": ["2x3"]}, {"dimensions": [[2, 3]]}, {"dimensions": [], "dims": [2, 3]}]
)
def test_random_states_on_unequal_subsystems(sizes):
    (job,) = jobs(config_of(problem="entropy", **sizes)).values()
    instance = job.case.instance(0)
    assert (job.label, instance.dims, instance.data.shape) == ("2 x 3", (2, 3), (6, 6))


def on_the_papers_config(**overrides):
    Path("config.yaml").write_bytes(PRESETS["paper"].read_bytes())
    return Sweep.of(overrides)


def test_the_default_sweep_is_the_papers_with_nothing_skipped():
    sweep = on_the_papers_config()
    figure = [job for job in sweep.jobs.values() if job.experiment in ("entropy", "coherence")]
    assert len(figure) == 11
    for job in figure:
        assert [solver.name for solver in job.solvers] == ["accelerated", "fixed_point", "sdp"]
        assert (len(job.samples), job.too_large) == (100, [])
    assert sweep.left_out == []
    assert len(PRESETS["paper"].read_text().splitlines()) <= 40


def test_the_complete_sweep_reuses_the_papers_figure():
    paper, complete = on_the_papers_config(), Sweep.of(read_config(PRESETS["complete"]))
    assert {name for name in paper.jobs if "barycenter" not in name} < set(complete.jobs)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_on_top_of_the_papers_config_is_itself(name):
    sweep = on_the_papers_config(**read_config(PRESETS[name]))
    assert (is_edited(sweep.config), sweep.left_out) == (False, [])


def test_an_edited_sweep_and_an_experiment_that_is_not_run_are_noticed():
    assert not is_edited(on_the_papers_config(output="elsewhere", chunk=5).config)
    assert is_edited(on_the_papers_config(experiments={"large": {"samples": 1}}).config)
    assert is_edited(on_the_papers_config(seed=1).config)
    assert on_the_papers_config(experiments=config_of()["experiments"]).left_out == ["trial"]


def test_a_released_config_can_still_name_the_side_experiments():
    names = "rivals_entropy rivals_coherence printed_entropy printed_coherence ensembles"
    run = [*names.split(), "asymmetry", "wishart", "real_data", "barycenter"]
    experiments = on_the_papers_config(run=run, experiments={"wishart": {"samples": 1}}).config[
        "experiments"
    ]
    assert list(experiments) == run
    assert (experiments["wishart"]["samples"], experiments["wishart"]["matrices"]) == (1, 100)

    own = config_of(problem="barycenter")["experiments"]["trial"]
    Path("config.yaml").write_text(yaml.safe_dump({"experiments": {"wishart": own}}))
    assert Sweep.of({"run": ["wishart"]}).config["experiments"]["wishart"]["matrices"] == 3
