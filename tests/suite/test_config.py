from pathlib import Path

import numpy as np
import pytest
import yaml
from sweeps import config_of, sweep_of

from bures_bench._plan import sources
from bures_bench._plan.config import ConfigError, resolve
from bures_bench._plan.layers import is_edited
from bures_bench._plan.reading import read_config
from bures_bench._plan.sweep import RunKey, Sweep
from bures_bench._report import selection
from bures_bench._storage import HOME, PRESETS

PAPER = read_config(PRESETS["paper"])
as_shipped = pytest.mark.skipif(
    is_edited(resolve(PAPER)) or PAPER["name"] != "paper", reason="config.yaml has been edited"
)
COMMAND = ["echo", "{input}", "{output}"]


@pytest.mark.parametrize(
    "path", sorted((HOME / "workflow/configs").iterdir()), ids=lambda p: p.stem
)
def test_shipped_configs_are_valid_on_their_own(path):
    assert sweep_of(read_config(path)).runs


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
        (
            config_of({"custom_solvers": {"mine": {"command": "echo a"}}}),
            "not a list of the program",
        ),
        (config_of({"custom_solvers": {"mine": {"command": ["echo a"]}}}), "no program 'echo a'"),
        (config_of({"custom_solvers": {"mine": {"command": ["echo"]}}}), 'needs "{input}"'),
        (config_of({"custom_solvers": {"mine": {"command": ["echo", {"input": None}]}}}), "quotes"),
        (config_of({"custom_solvers": {"mine": {"comand": COMMAND}}}), "did you mean 'command'"),
        (config_of({"style": {"baseline": "spd"}}), "style.baseline: unknown name 'spd'"),
        (config_of({"style": {"solvers": {"sdp": {"color": "tael"}}}}), "'tael' is not a colour"),
        (config_of({"style": {"solvers": {"sdp": {"color": None}}}}), "starts with #"),
        (config_of({"style": {"stylesheet": "no.mplstyle"}}), "no file 'no.mplstyle'"),
        (config_of({"style": {"formats": ["eps"]}}), "'eps' is not one of"),
        (config_of(figure="1c"), "'1c' is not one of"),
        (config_of(problem="channel", batch=2), "it is for coherence, entropy"),
    ],
)
def test_a_mistake_gets_one_clear_line(config, message):
    with pytest.raises(ConfigError) as caught:
        resolve(config)
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def params(config):
    """All that Snakemake compares to decide which jobs run again."""
    sweep = sweep_of(config)
    finders = sweep.case, sweep.solver, sweep.settings, sweep.solver_files, sweep.problem_files
    return {run: [find(run) for find in finders] for run in sweep.runs}


def test_more_dimensions_samples_or_ensembles_only_add_jobs():
    before = params(config_of(samples=4, chunk=2))
    more = {"dimensions": [3, 4], "ensemble": ["bures", "hilbert_schmidt"]}
    after = params(config_of(samples=6, chunk=2, **more))
    assert before == {run: after[run] for run in before}
    assert len(after) == 12


def test_a_key_that_a_job_does_not_use_changes_nothing():
    unused = {"matrices": 7, "weights": "equal", "rank": 3, "noise": 0.5, "figure": "1b"}
    top = {"sdp": {"tolerance": 1e-3}, "name": "other", "style": {"stamp": False}}
    assert params(config_of(top, **unused, up_to={"accelerated": 9})) == params(config_of())
    stored = {"problem": "barycenter", "dimensions": [], "datasets": ["wine"]}
    assert params(config_of({"seed": 1}, **stored)) == params(config_of(**stored))
    assert params(config_of({"seed": 1})) != params(config_of())


def test_an_instance_depends_only_on_seed_problem_size_and_sample():
    def sample_three(config):
        return sweep_of(config).cases["trial"]["d4"][1].instance(3).data

    expected = sample_three(config_of(samples=4))
    assert np.array_equal(
        sample_three(config_of(samples=9, chunk=2, dimensions=[2, 4], solvers=["sdp"])), expected
    )
    assert not np.array_equal(sample_three(config_of({"seed": 1}, samples=4)), expected)


@pytest.mark.parametrize(
    ("solver", "has", "lacks"),
    [
        ("rgd", {"rgd.py", "algorithm_2.py", "stopping.py"}, {"pgd.py", "algorithm_1.py"}),
        ("fixed_point", {"algorithm_2.py"}, {"rgd.py", "style.py", "sdp.py"}),
        ("mine", {"mine.py", "helper.py"}, {"rgd.py"}),
    ],
)
def test_a_solvers_jobs_read_the_sources_that_it_imports(solver, has, lacks):
    Path("mine.py").write_text("from helper import solve\n")
    Path("helper.py").write_text("import bures, numpy\n")
    top = {"custom_solvers": {"mine": "mine:solve"}}
    sweep = sweep_of(config_of(top, problem="barycenter", solvers=[solver]))
    (run,) = sweep.runs
    assert {Path(file).name for file in sweep.solver_files(run)} & (has | lacks) == has
    assert {"bures", "numpy"} <= set(sweep.versions(run))


@pytest.mark.parametrize("edited", ["bures/_core/_*.so", "bures/quantum/__init__.py"])
def test_an_edit_to_the_library_counts_as_a_new_version(monkeypatch, edited):
    before, read = sources._version("bures"), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * path.match(edited))
    assert sources._version.__wrapped__("bures") != before


@pytest.mark.parametrize(
    ("experiment", "names"),
    [
        ({"dimensions": [36]}, ["d36"]),
        ({"problem": "entropy", "dimensions": [7, "2x8"]}, ["7x7", "2x8"]),
        ({"problem": "renyi", "alpha": [1.5, 2]}, ["4x4-alpha1.5", "4x4-alpha2"]),
        ({"problem": "barycenter", "matrices": 9, "ensemble": "wishart"}, ["d4-wishart-m9"]),
        ({"dimensions": [], "files": ["rho.npy", "Rho.csv", "é .npy"]}, ["rho", "Rho-2", "file"]),
    ],
)
def test_a_case_has_the_name_that_a_user_would_say(experiment, names):
    for file in experiment.get("files", []):
        Path(file).touch()
    assert list(sweep_of(config_of(**experiment)).cases["trial"]) == names


@pytest.mark.parametrize(
    "sizes", [{"dimensions": ["2x3"]}, {"dimensions": [[2, 3]]}, {"dimensions": [], "dims": [2, 3]}]
)
def test_random_states_on_unequal_subsystems(sizes):
    ((label, case),) = sweep_of(config_of(problem="entropy", **sizes)).cases["trial"].values()
    instance = case.instance(0)
    assert (label, instance.dims, instance.data.shape) == ("2 x 3", (2, 3), (6, 6))


def on_the_papers_config(**overrides):
    Path("config.yaml").write_bytes(PRESETS["paper"].read_bytes())
    return Sweep("config.yaml", overrides)


@as_shipped
def test_the_default_sweep_is_the_papers_with_nothing_skipped():
    sweep = on_the_papers_config()
    figure = [run for run in sweep.runs if run.experiment in ("entropy", "coherence")]
    assert [run.solver for run in figure] == ["accelerated", "fixed_point", "sdp"] * 11
    assert {(run.chunk, sweep.job(run).skipped) for run in figure} == {("0-99", "")}
    assert RunKey("entropy", "7x7", "sdp", "0-99") in figure
    assert sweep.left_out == []
    assert (HOME / "workflow/configs/paper.yaml").samefile(HOME / "config.yaml")


@as_shipped
def test_the_complete_sweep_reuses_the_papers_figure():
    paper, complete = params(PAPER), params(read_config(PRESETS["complete"]))
    assert {run.experiment for run in paper if paper[run] != complete[run]} == {"barycenter"}


@as_shipped
def test_an_added_experiment_does_not_take_over_a_panel():
    added = config_of(problem="entropy", dimensions=[2], samples=1000, solvers=["fixed_point"])
    config = on_the_papers_config(run=[*PAPER["run"], "trial"], experiments=added["experiments"])
    assert selection.runtime_panels(config.config) == {"a": ["entropy"], "b": ["coherence"]}


@pytest.mark.parametrize("name", ["complete", "quick", "rivals"])
def test_a_preset_declares_what_a_config_without_those_keys_would_draw(name):
    def chosen(config):
        tables = selection.runtime_table, selection.large_case, selection.ensembles
        return [find(config) for find in (selection.runtime_panels, selection.size_sweeps, *tables)]

    declared = chosen(config := resolve(read_config(PRESETS[name])))
    for experiment in config["experiments"].values():
        experiment.pop("figure", None), experiment.pop("table", None)
    assert chosen(config) == declared


@as_shipped
@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_on_top_of_the_papers_config_is_itself(name):
    sweep = on_the_papers_config(**read_config(PRESETS[name]))
    assert (is_edited(sweep.config), sweep.left_out) == (False, [])


@as_shipped
def test_an_edited_sweep_and_an_experiment_that_is_not_run_are_noticed():
    assert not is_edited(on_the_papers_config(output="elsewhere", chunk=5).config)
    assert is_edited(on_the_papers_config(experiments={"large": {"samples": 1}}).config)
    assert is_edited(on_the_papers_config(seed=1).config)
    assert on_the_papers_config(experiments=config_of()["experiments"]).left_out == ["trial"]


@as_shipped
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
    assert (
        Sweep("config.yaml", {"run": ["wishart"]}).config["experiments"]["wishart"]["matrices"] == 3
    )
