"""The story in Helix, which `.ci/clients` installs, and in Emacs and VS Code: see `.ci/editors`."""

import os
import re
import shutil
import subprocess

import pytest

import story
from support import ROOT, eventually, run


def program(variable):
    return os.environ.get(variable) or pytest.skip(f"{variable} is not set: see clients/README.md")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for kind in "CONFIG", "DATA", "CACHE", "STATE":
        monkeypatch.delenv(f"XDG_{kind}_HOME", raising=False)
    (tmp_path / "exams").mkdir()
    story.begin(tmp_path / "exams")
    return tmp_path / "exams"


def test_emacs(folder):
    client = ROOT / "clients/emacs"
    run(program("EMACS"), "-Q", "--batch", "-L", client, "-l", client / "test/story.el", cwd=folder)
    story.check_mended(folder)


def test_helix(folder, tmp_path):
    helix, tmux = program("HELIX"), ["tmux", "-u", "-f", "/dev/null", "-S", "../tmux.socket"]
    (tmp_path / ".config/helix").mkdir(parents=True)
    shutil.copy(ROOT / "clients/helix/languages.toml", tmp_path / ".config/helix")

    def screen():
        return run(*tmux, "capture-pane", "-p", cwd=folder)

    def press(keys, until):
        run(*tmux, "send-keys", "-l", keys, cwd=folder)
        assert eventually(lambda: re.search(until, screen()), seconds=30), screen()

    command = [helix, "--vsplit", "periods.csv", "enrolments.csv"]
    run(*tmux, "new-session", "-d", "-x", "160", "-y", "30", *command, cwd=folder)
    try:
        press("", until="NOR +enrolments.csv")
        press("geoZoë,Law", until="INS.*●")
        press("\x1b", until="NOR +enrolments.csv")
        press(" ww]d", until="(?s)Law.*Zoë.*Zoë,Art.*NOR +periods.csv")
        press(" a", until="Mend the plan")
        press("\r", until=r"periods.csv *\[\+\][^●]*$")
        press(":write-all\r", until=r"\A(?!(?s:.*)\[\+\])")
        assert eventually(
            lambda: (folder / "periods.csv").read_text() != story.FILES["periods.csv"]
        )
    finally:
        subprocess.run([*tmux, "kill-server"], cwd=folder, capture_output=True)
    story.check_mended(folder)


@pytest.mark.timeout(600)
def test_vscode(folder):
    command = ["node", ROOT / "clients/vscode/test/story.js", program("VSCODE_SERVER"), folder]
    subprocess.run(command, check=True)
    story.check_mended(folder)
