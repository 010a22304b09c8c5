import os
import re
import shutil
import subprocess

import pytest

from support import ROOT, blocks, daemons, eventually, run

CASES = ROOT / "clients/neovim/test/edits.lua"


def version(program):
    numbers = re.search(r"v(\d+)\.(\d+)", run(program, "--version"))
    return tuple(map(int, numbers.groups()))


@pytest.fixture(autouse=True, params=["system", "current"])
def neovim(request, environment, monkeypatch, tmp_path):
    """Run each test on the system's Neovim, and on the newer one in CURRENT_NVIM."""
    if request.param == "system":
        return
    if version("nvim") >= (0, 11):
        pytest.skip("the system's Neovim is a current one, and has been tested")
    current = shutil.which(os.environ.get("CURRENT_NVIM", ""))
    if not current:
        pytest.skip("no Neovim 0.11 or later: install micromamba, or set CURRENT_NVIM")
    assert version(current) >= (0, 11)
    folder = tmp_path / "bin"
    folder.mkdir()
    (folder / "nvim").symlink_to(os.path.abspath(current))
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)


@pytest.fixture(autouse=True)
def no_user_configuration(monkeypatch, tmp_path):
    for kind in "CONFIG", "DATA", "CACHE", "STATE":
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind))


@pytest.mark.parametrize("case", re.findall(r"^function cases\.(\w+)", CASES.read_text(), re.M))
def test_behaviour(case, monkeypatch):
    monkeypatch.setenv("CASE", case)
    setup = "set runtimepath+=clients/neovim"
    script = f"luafile {CASES.relative_to(ROOT)}"
    run("nvim", "--headless", "-n", "--cmd", setup, "-c", script, "-c", "cquit", cwd=ROOT)


def test_readme_on_a_terminal(clone):
    [(_, command), (_, before), (_, edit), (_, after)] = blocks("neovim")
    tmux = ["tmux", "-f", "/dev/null", "-S", "tmux.socket"]

    def shows(pattern):
        def screen():
            return run(*tmux, "capture-pane", "-p", cwd=clone)

        assert eventually(lambda: re.search(pattern, screen()), seconds=30), screen()

    def enter(keys):
        run(*tmux, "send-keys", "-l", keys.strip() + "\r", cwd=clone)

    run(*tmux, "new-session", "-d", "-x", "100", "-y", "15", command, cwd=clone)
    try:
        shows(before.strip())
        enter(":echo 'minor version' v:lua.vim.version().minor")
        shows(f"minor version {version('nvim')[1]}")
        shows(r"Algebra Analysis (\d) (?!\1)\d")
        enter(edit)
        shows(after.strip())
        enter("Goalone\x1b")
        shows("alone.*an edge needs two ends")
        shows("cannot read line")
        enter("dd")
        shows(r"Algebra Optics (\d) (?!\1)\d")
        shows(after.strip())
        assert len(daemons()) == 1
        enter(":qall!")
        assert eventually(lambda: not daemons())
    finally:
        subprocess.run([*tmux, "kill-server"], cwd=clone, capture_output=True)
