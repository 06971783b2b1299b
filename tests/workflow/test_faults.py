"""Kills, a full disk, damaged files and a second run: the next run ends with what a clean run gives."""

import fcntl
import json
import os
import random
import resource
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
import xarray as xr
from matplotlib.image import imread
from workspace import ODD, TINY, Workspace, built, messages, steps, wait_for

from epirepro.results.store import read_dataset

RUN = ("run", "config/papers/tiny.yaml", f"config/papers/{ODD}.yaml")


@pytest.fixture
def clean(tmp_path_factory):
    return built(tmp_path_factory)


@pytest.fixture
def space(clean, tmp_path):
    return clean.copy(tmp_path / "copy")


@pytest.fixture
def started():
    """Start a command in a workspace, and end whatever is left of it after the test."""
    processes = []

    def start(space, *arguments, **options):
        processes.append(space.start(*arguments, **options))
        return processes[-1]

    yield start
    for process in processes:
        for member in group_of(process):
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()


def group_of(process):
    members = []
    for member in psutil.process_iter():
        with suppress(psutil.Error, ProcessLookupError):
            if os.getsid(member.pid) == process.pid and member.status() != psutil.STATUS_ZOMBIE:
                members.append(member)
    return members


def job_is_running(space):
    with (space / "results/.work/lock").open("a") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, 1)
        except OSError:
            return True
    return False


def wipe(space):
    for name in ("results", "figures", ".snakemake"):
        shutil.rmtree(space / name, ignore_errors=True)


def assert_whole(space):
    """Every file under a result's name can be read to its end."""
    for path in space.files():
        with suppress(FileNotFoundError):
            if path.suffix == ".json":
                json.loads(path.read_bytes())
            elif path.suffix == ".pdf":
                assert path.read_bytes().rstrip().endswith(b"%%EOF")
            elif path.suffix == ".png":
                imread(path)
            elif path.suffix == ".nc":
                xr.load_dataset(path, decode_timedelta=False)


def assert_as_clean(space, clean):
    assert space.differences(clean) == []
    assert not [path for path in space.files() if path.suffix == ".partial"]


def test_damaged_results_and_seals_are_replaced(space, clean):
    result = space / "results/tiny/wild.nc"
    age, content = result.stat(), bytearray(result.read_bytes())
    content[len(content) // 2] ^= 1
    result.write_bytes(content)
    os.utime(result, ns=(age.st_atime_ns, age.st_mtime_ns))
    (space / "results/.work/seals/tiny/ledger/ledger.json").write_text("[1")
    (space / "results/tiny/.0123.partial").write_text("half")

    output = space.run()
    assert steps(output) == {"tiny/simulate/wild", "tiny/ledger"}
    set_aside = {message.partition(": unfinished or changed")[0] for message in messages(output)}
    assert set_aside == {"results/tiny/wild.nc", "results/tiny/claims.json"}
    assert (space / "results/.work/damaged/results/tiny/wild.nc").read_bytes() == content
    assert_as_clean(space, clean)


def test_every_edit_of_a_result_is_kept_even_if_its_job_fails(space):
    result, kept = space / "results/tiny/derived/evidence.json", space / "results/.work/damaged/results/tiny/derived"
    result.write_text("first")
    space.run("results/tiny/claims.json")
    result.write_text("second")
    with (space / "src/epirepro/workflow/stages/ledger.py").open("a") as file:
        file.write("run = None\n")
    assert "a fault in epirepro" in messages(space.run("results/tiny/claims.json", status=1))[-1]
    assert {path.name: path.read_text() for path in kept.iterdir()} == {
        "evidence.json": "first",
        "evidence.2.json": "second",
    }


@pytest.mark.slow
def test_a_second_run_in_the_folder_is_refused_and_a_dry_run_is_not(space, clean, started):
    (space / "figures/tiny/fig01.png").unlink()
    first = started(space)
    wait_for(lambda: job_is_running(space), first)
    os.killpg(first.pid, signal.SIGSTOP)
    (message,) = messages(space.run("--config", "seed=2", status=2))
    assert "another run is using this folder" in message
    assert space.due() == {"tiny/figures"}
    assert "figures/tiny/fig01.png" in space.run("--summary")
    os.killpg(first.pid, signal.SIGCONT)
    output = first.communicate()[0]
    assert first.returncode == 0, output
    assert_as_clean(space, clean)


@pytest.mark.slow
def test_a_job_that_outlives_its_scheduler_cannot_overwrite_the_next_run(space, clean, started, tmp_path):
    log = tmp_path / "log"
    with log.open("w") as file:
        first = started(space, "results/tiny/mild.nc", "--config", "seed=2", "paths=20000", stdout=file)
    wait_for(lambda: "Steps due" in log.read_text() and job_is_running(space), first)
    first.kill()
    first.wait()
    os.killpg(first.pid, signal.SIGSTOP)
    second = started(space)
    assert any("waiting for the jobs of an interrupted run" in line for line in second.stdout)
    os.killpg(first.pid, signal.SIGCONT)
    output = second.stdout.read()
    assert second.wait() == 0, output
    assert_as_clean(space, clean)


@pytest.mark.slow
@pytest.mark.parametrize("victim", ["group", "scheduler"])
def test_ten_kills_at_random_moments_leave_no_trace(space, clean, started, tmp_path, victim):
    """Some of the killed runs have another seed, so that stale results lie among the good ones."""
    chance, kills, log = random.Random(victim), 0, tmp_path / "log"
    wipe(space)
    while kills < 10:
        log.unlink(missing_ok=True)  # the jobs of a killed scheduler may still be writing to it
        with log.open("w") as file:
            process = started(space, "--config", f"seed={2 if kills in (2, 3) else 1}", stdout=file)
        finished, delay = chance.randrange(3), chance.choice([0, 0.05, 1.5]) * chance.random()
        while process.poll() is None and not has_reached(log.read_text(errors="replace"), finished):
            time.sleep(0.01)
        time.sleep(delay)
        if process.poll() is None:
            (os.killpg if victim == "group" else os.kill)(process.pid, signal.SIGKILL)
        if process.wait() == -signal.SIGKILL:
            kills += 1
            assert_whole(space)
        else:  # it was done first, so give the next one work
            assert process.returncode == 0, log.read_text()
            (space / "results/tiny/mild.nc").unlink()
    space.run()
    assert_as_clean(space, clean)
    assert space.is_done()


def has_reached(log, finished):
    return "Execute " in log and log.count("Finished jobid") >= finished


@pytest.mark.slow
@pytest.mark.parametrize("how", ["ctrl-c", "terminate"])
def test_an_interrupted_run_stops_its_jobs_and_can_go_on(space, clean, started, how):
    (space / "results/tiny/mild.nc").unlink()
    # A test run in the background would pass on its own deafness to Ctrl-C.
    process = started(space, *RUN, module="epirepro", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for(lambda: job_is_running(space), process)
    if how == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        process.terminate()
    output = process.communicate()[0]
    assert (process.returncode, output.splitlines()[-1]) == (130, "interrupted")
    assert "Traceback" not in output
    psutil.wait_procs(group_of(process), timeout=1)
    assert not group_of(process)
    assert not (space / "results/tiny/mild.nc").exists()
    space.run(*RUN, module="epirepro")
    assert_as_clean(space, clean)


@pytest.mark.slow
def test_snakemake_and_its_jobs_end_when_the_command_alone_is_killed(space, clean, started):
    (space / "results/tiny/mild.nc").unlink()
    process = started(space, *RUN, module="epirepro")
    wait_for(lambda: job_is_running(space), process)
    assert len(group_of(process)) >= 3
    process.kill()
    process.wait()
    deadline = time.monotonic() + 30
    while group_of(process) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not group_of(process)
    assert not (space / "results/tiny/mild.nc").exists()
    space.run(*RUN, module="epirepro")
    assert_as_clean(space, clean)


def assert_says_disk_is_full(output):
    assert "free some space and run again" in output or "is the disk full?" in output, output
    assert "Traceback" not in output and "a fault in epirepro" not in output, output


@pytest.mark.slow
def test_a_disk_that_fills_at_several_stages(space, clean, tmp_path):
    """The disk is a tmpfs that only this test's processes see, and grows a little after each failure."""
    disk = tmp_path / "disk"
    disk.mkdir()
    private = ["unshare", "--map-root-user", "--mount"]
    mount = f"mount -t tmpfs -o size=16k tmpfs {shlex.quote(str(disk))}"
    if not shutil.which("unshare") or subprocess.run([*private, "sh", "-c", mount], capture_output=True).returncode:
        pytest.skip("cannot mount a tmpfs here")
    run = shlex.join([sys.executable, "-m", "epirepro", *RUN, "--cores", "2", "--out", str(disk)])
    sizes = ["16k", "112k", "300k", "100m"]
    script = f"""{mount}
        for size in {" ".join(sizes)}; do
            mount -o remount,size=$size {shlex.quote(str(disk))}
            {run} > $size.txt 2>&1
            echo $?
        done
        cp -a {shlex.quote(str(disk))}/. ."""
    wipe(space)
    done = subprocess.run([*private, "sh", "-c", script], cwd=space.folder, env=space.environment, capture_output=True)
    outputs = [(space / f"{size}.txt").read_text() for size in sizes]
    for output in outputs[:-1]:
        assert_says_disk_is_full(output)
    assert done.stdout.split() == [b"2"] * (len(sizes) - 1) + [b"0"], outputs[-1]
    assert_as_clean(space, clean)


@pytest.mark.slow
def test_a_limit_on_the_size_of_files(space, clean):
    for name in ("results/tiny/wild.nc", "figures/tiny/fig01.png"):
        (space / name).unlink()
    space.environment["PYTHONDONTWRITEBYTECODE"] = "1"  # Python would keep the part of a .pyc file that fits
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))  # noqa: E731
    assert_says_disk_is_full(space.run(*RUN, module="epirepro", preexec_fn=limit, status=2))
    assert_whole(space)
    space.run()
    assert_as_clean(space, clean)


@pytest.mark.slow
def test_a_damaged_kernel_cache_is_compiled_again(space, clean, tmp_path):
    shared, unfinished = f"{space.environment['EPIREPRO_CACHE']}/kernels", shutil.ignore_patterns("*.partial")
    kernels = shutil.copytree(shared, tmp_path / "cache" / "kernels", ignore=unfinished)
    space.environment["EPIREPRO_CACHE"] = str(kernels.parent)
    for number, path in enumerate(sorted(kernels.glob("*.kernel"))):
        code = path.read_bytes()
        path.write_bytes([b"", code[: len(code) // 2], code[:-200] + b"\xcc" * 200][number % 3])
    (space / "results/tiny/wild.nc").unlink()
    assert steps(space.run()) == {"tiny/simulate/wild"}
    assert_as_clean(space, clean)


@pytest.mark.slow
def test_two_processors_share_a_kernel_cache_and_give_the_same_paths(tmp_path):
    space = Workspace.create(tmp_path, {"tiny": TINY})
    space.environment["EPIREPRO_CACHE"] = str(tmp_path / "cache")
    command = [sys.executable, "-m", "epirepro", "simulate", space.paper("tiny"), "--scenario", "mild", "--out"]
    cached = []
    for name, target in (("native", {}), ("generic", {"NUMBA_CPU_NAME": "generic"})):
        subprocess.run([*command, tmp_path / f"{name}.nc"], env=space.environment | target, check=True)
        cached.append({path.name: path.read_bytes() for path in (tmp_path / "cache").rglob("*.kernel")})
    assert cached[0].items() < cached[1].items()
    assert len(cached[1]) == 2 * len(cached[0])
    xr.testing.assert_identical(read_dataset(tmp_path / "native.nc"), read_dataset(tmp_path / "generic.nc"))
