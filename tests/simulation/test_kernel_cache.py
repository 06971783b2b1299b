"""Numba's environment variables, and processes that want the same kernel at once."""

import os
import platform
import shutil
import subprocess
import sys

import pytest

SIMULATE = """
import sys, epirepro
print(epirepro.simulate(epirepro.load(sys.argv[1]), paths=4).final_state.values.tolist())
"""
COMPILE = """
import sys, time
from pathlib import Path
from epirepro.compiled.cache import _code

def compile_it():
    print("compiling")
    time.sleep(1)
    return b"code"

assert _code(Path(sys.argv[1], "0123abcd.kernel"), compile_it) == b"code"
"""
X86 = platform.machine() == "x86_64"


def test_without_avx_and_with_the_jit_disabled_the_paths_are_the_same(write_paper, tmp_path):
    paper = write_paper("model: {equations: [dI = -I dt + 0.1*I dB]}\ninitial: {I: 1}\nscenarios: {only: {t_end: 2}}\n")
    command = [sys.executable, "-c", SIMULATE, paper]
    settings = {"NUMBA_ENABLE_AVX": "0", "NUMBA_DISABLE_JIT": "1", "EPIREPRO_CACHE": str(tmp_path)}
    assert subprocess.check_output(command, env=os.environ | settings) == subprocess.check_output(command)
    kernels = list(tmp_path.rglob("*.kernel"))
    assert kernels
    for kernel in kernels if X86 and shutil.which("objdump") else []:
        (tmp_path / "kernel.o").write_bytes(kernel.read_bytes()[32:])
        listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", tmp_path / "kernel.o"], text=True)
        assert "%xmm" in listing
        assert "\tv" not in listing  # the name of every AVX instruction starts with v


@pytest.mark.skipif(os.name != "posix", reason="needs file locks")
def test_only_one_of_two_processes_compiles_a_kernel(tmp_path):
    processes = [subprocess.Popen([sys.executable, "-c", COMPILE, tmp_path], stdout=subprocess.PIPE) for _ in range(2)]
    assert sorted(process.communicate()[0] for process in processes) == [b"", b"compiling\n"]
    assert [process.returncode for process in processes] == [0, 0]
