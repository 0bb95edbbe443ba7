"""A read-only install with a read-only home, as in a cluster's shared module or a container."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import distmoea as dm
from distmoea.kernels import cache
from tests.support import ROOT, loopback_only, need, need_program, write_job

ONE_KERNEL = """
import numpy as np
from distmoea.kernels.distances import nearest_city_block as kernel
assert kernel(np.array([[0.0, 0], [1, 2], [1, 3]])).tolist() == [3, 1, 1]
print(kernel.stats.cache_path, sum(kernel.stats.cache_hits.values()))
"""


class Machine:
    """A copy of the package and a home, both read-only, and a temporary folder."""

    def __init__(self, root):
        self.site, self.home, self.tmp = root / "site", root / "home", root / "t"
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "distmoea", self.site / "distmoea", ignore=ignore)
        self.home.mkdir(0o700)
        self.tmp.mkdir(0o700)
        subprocess.run(["chmod", "-R", "a-w", self.site, self.home], check=True)

    def python(self, *arguments, isolate=lambda *command: command, **variables):
        command = [sys.executable, *arguments]
        if os.geteuid() == 0:  # root ignores modes until it gives up its capabilities
            command = [need_program("setpriv"), "--bounding-set=-all", "--inh-caps=-all", *command]
        env = {"PATH": os.environ["PATH"], "PYTHONPATH": self.site, "HOME": self.home}
        done = subprocess.run(
            isolate(*command),
            env=env | {"TMPDIR": self.tmp} | variables,
            cwd=self.tmp,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    def kernel_cache(self, **variables):
        """Where a new process keeps a kernel, and whether it found it there."""
        path, hits = self.python("-c", ONE_KERNEL, **variables).stdout.rsplit(maxsplit=1)
        return (None if path == "None" else Path(path).parent), hits == "1"


@pytest.fixture
def machine():
    with tempfile.TemporaryDirectory() as root:  # short, for the paths of Ray's sockets
        yield Machine(Path(root).resolve())


@pytest.mark.slow
def test_every_command_runs(machine):
    settings = {"evaluations": 300, "population": 20}
    expected = dm.minimize(dm.get_problem("zdt1"), "nsga2", seed=1, **settings).indicators["igd"]
    run = f"dm.minimize(dm.get_problem('zdt1'), 'nsga2', seed=1, **{settings})"
    done = machine.python("-c", f"import distmoea as dm; print(dm.__file__, {run}.indicators)")
    assert done.stdout.startswith(str(machine.site))
    assert f"'igd': {expected}," in done.stdout
    options = ["--evaluations=300", "--population=20", "--seed=1"]
    done = machine.python("-m", "distmoea", "solve", "nsga2", "zdt1", *options)
    assert f"{expected:.4g}" in done.stdout

    job = "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 2\nevaluations: 300\npopulation: 20"
    write_job(machine.tmp, job)
    for command in (["run", "job.yaml", "--out", "out"], ["report", "out", "--plots", "1"]):
        done = machine.python("-m", "distmoea", *command, isolate=loopback_only)
        assert "MLflow" not in done.stderr
    assert dm.load(machine.tmp / "out").runs.query("seed == 1").igd.tolist() == [expected]
    assert list(machine.tmp.glob("out/report/plots/convergence*.png"))
    assert list(machine.tmp.glob("out/mlartifacts/**/index.html"))


@pytest.mark.parametrize("writable", ["home", "tmp"])
def test_a_fallback_is_reused_until_a_shared_module_changes(machine, writable):
    getattr(machine, writable).chmod(0o700)
    folder, found = machine.kernel_cache()
    assert folder.parent == {"home": machine.home / ".cache", "tmp": machine.tmp}[writable]
    assert not found
    assert machine.kernel_cache() == (folder, True)
    shared = machine.site / "distmoea" / "kernels" / "vecmath.py"
    shared.chmod(0o600)
    shared.write_text(shared.read_text() + "# changed\n")
    later, found = machine.kernel_cache()
    assert (later.parent, found) == (folder.parent, False)


def test_a_missing_home_and_an_unwritable_numba_cache_dir(machine):
    variables = {"HOME": machine.home / "missing", "NUMBA_CACHE_DIR": machine.home}
    done = machine.python("-c", ONE_KERNEL, **variables)
    assert done.stdout.startswith(f"{machine.tmp}/distmoea-kernels-")
    assert "does not use NUMBA_CACHE_DIR" in done.stderr


def test_without_a_safe_place_kernels_run_uncached(machine):
    folder, _ = machine.kernel_cache()
    folder.chmod(0o777)
    assert machine.kernel_cache() == (None, False)


def test_numbas_own_fallbacks_are_not_used(machine):
    machine.home.chmod(0o700)
    folder, _ = machine.kernel_cache()
    next(folder.iterdir()).chmod(0o500)
    assert machine.kernel_cache() == (None, False)


@pytest.mark.parametrize("flaw", ["open", "open parent", "link", "other owner", "others' parent"])
def test_a_folder_that_others_can_write_is_passed_over(tmp_path, monkeypatch, flaw):
    monkeypatch.setattr(cache, "_usual_places", list)
    place = tmp_path.resolve() / "shared" / "cache"
    folder = cache.cache_folder("kernels-1", str(place))
    assert folder.parent == place
    place.chmod(0o1777)  # as /tmp, where nobody can replace another's entries
    assert cache.cache_folder("kernels-1", str(place)) == folder
    if flaw == "open":
        folder.chmod(0o770)
    elif flaw == "open parent":
        place.parent.chmod(0o775)
    elif flaw == "link":
        folder.symlink_to(folder.rename(place / "elsewhere"))
    else:
        need(os.geteuid() == 0, "needs root")
        os.chown(folder if flaw == "other owner" else place, 12345, -1)
    with pytest.warns(UserWarning, match="other users"):
        assert cache.cache_folder("kernels-1", str(place)) is None
