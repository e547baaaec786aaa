"""What tests of several packages share: awkward names, and outside programs."""

import shutil
import subprocess

import pytest

ODD_NAMES = r"""
IκB + X' <-> Mpp_MKP3 -> S₁ + Xp* @ k_on, "end", lambda
S₁ + Xp* -> IκB + X' @ α
"\input{x} $%&#^~_ <é中>" <-> sqrt + state @ "'); error('", function
2 Xp* <-> X_1 + X1 + _end
"""


def needs(program):
    return pytest.mark.skipif(shutil.which(program) is None, reason=f"{program} is not installed")


def compiled(path):
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", path], capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]
    return done.stdout.decode(errors="replace")
