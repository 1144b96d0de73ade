import subprocess

import pytest

GCC, QEMU = "riscv64-linux-gnu-gcc", "qemu-riscv64"


@pytest.fixture
def gcc(needs):
    """Run the cross compiler, with text as its input."""
    needs("a RISC-V toolchain", GCC, QEMU)

    def run(*arguments, text=""):
        return subprocess.run([GCC, *arguments], input=text, capture_output=True, text=True)

    return run


@pytest.fixture
def qemu(gcc, tmp_path):
    """Assemble, link and run a listing. Give its output and status, or None if it is refused."""

    def run(listing, *options):
        program = tmp_path / "program"
        if gcc("-static", *options, "-x", "assembler", "-", "-o", program, text=listing).returncode:
            return None
        ran = subprocess.run([QEMU, program], capture_output=True, timeout=30)
        return ran.stdout, ran.returncode

    return run
