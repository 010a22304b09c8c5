import os
import shutil
import subprocess

import pytest

from support import ROOT, blocks_of, run


def current_neovim():
    check = ["--clean", "--headless", "-c", 'exe has("nvim-0.11") ? "q" : "cq"']
    for program in filter(None, map(shutil.which, ["nvim", os.environ.get("CURRENT_NVIM", "")])):
        if subprocess.run([program, *check], stdin=subprocess.DEVNULL).returncode == 0:
            return os.path.abspath(program)
    return pytest.skip("no Neovim 0.11 or later: install micromamba, or set CURRENT_NVIM")


def test_from_a_clash_to_its_repair(monkeypatch, tmp_path):
    for kind in "CONFIG", "DATA", "CACHE", "STATE":
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind))
    blocks = dict(reversed(blocks_of(ROOT / "docs/editors.md")))
    (tmp_path / "nearopt.toml").write_text(blocks["toml"])
    (tmp_path / "init.lua").write_text(blocks["lua"])
    shutil.copy(ROOT / "examples/enrolments.csv", tmp_path)
    story = f"autocmd VimEnter * ++nested luafile {ROOT / 'clients/neovim/test/no_plugin.lua'}"
    run(current_neovim(), "--headless", "-n", "-u", "init.lua", "-c", story, cwd=tmp_path)
