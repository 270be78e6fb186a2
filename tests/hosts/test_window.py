"""The VST3's window in DawDreamer, with real mouse and key events."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from kit import PANTHEON, read, state_of
from pedalboard import load_plugin

HOST = Path(__file__).with_name("dawdreamer_host.py")
DIALOG = "^zenity$"
# In a window of the default size.
PATH_FIELD, MIX_KNOB, WIDTH_VALUE = (110, 437), (868, 550), (356, 686)
OPEN_BUTTON, EXPORT_BUTTON = (870, 34), (990, 437)
PRESETS_TAB = (215, 34)


@pytest.fixture
def desktop(tmp_path):
    """The environment of an X server with a window manager."""
    xvfb = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24"]
    with subprocess.Popen(xvfb, stdout=subprocess.PIPE, text=True) as server:
        display = f":{server.stdout.readline().strip()}"
        environment = {**os.environ, "DISPLAY": display, "XDG_CONFIG_HOME": str(tmp_path)}
        environment["HOME"] = str(tmp_path)
        with subprocess.Popen(["openbox"], env=environment) as manager:
            time.sleep(1)
            yield environment
            manager.terminate()
        server.terminate()


class User:
    def __init__(self, desktop):
        self.desktop = desktop

    def xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.desktop, check=True, timeout=60)
        time.sleep(1 if words[0] == "click" else 0.5)

    def find(self, name, is_there=True):
        # The search fails if any window goes away while it runs.
        search = ["xdotool", "search", "--onlyvisible", "--name", name]
        for _ in range(120):
            result = subprocess.run(search, env=self.desktop, capture_output=True, text=True)
            if bool(result.stdout) == is_there and not result.stderr:
                return result.stdout.partition("\n")[0]
            time.sleep(0.5)
        pytest.fail(f"waited in vain for {name} to be {is_there}")


def test_the_dialog_belongs_to_the_window_and_closes_with_the_plugin(release, tmp_path, desktop):
    user = User(desktop)
    command = [sys.executable, HOST, "edit", release.vst3, tmp_path / "state"]
    host = subprocess.Popen(command, env=desktop)
    try:
        frame, window = user.find("DawDreamer"), user.find("^Apse$")
        time.sleep(2)
        user.xdotool("mousemove", "--window", window, *OPEN_BUTTON)
        user.xdotool("click", 1)
        owner = ["xprop", "-id", user.find(DIALOG), "WM_TRANSIENT_FOR"]
        time.sleep(1)
        assert subprocess.check_output(owner, env=desktop, text=True).split()[-1] == hex(int(frame))
        user.xdotool("windowactivate", "--sync", frame, "key", "alt+F4")
        user.find(DIALOG, is_there=False)
        assert host.wait(60) == 0
    finally:
        host.kill()


def test_an_ir_and_mix_chosen_in_the_window_are_saved(release, tmp_path, desktop):
    xdotool, find = User(desktop).xdotool, User(desktop).find
    saved = tmp_path / "state"
    host = subprocess.Popen([sys.executable, HOST, "edit", release.vst3, saved], env=desktop)
    try:
        frame, window = find("DawDreamer"), find("^Apse$")
        time.sleep(2)
        # The click then makes the host claim the keyboard, and the window has to take it back.
        xdotool("windowfocus", frame)
        xdotool("mousemove", "--window", window, *PATH_FIELD)
        xdotool("click", 1)
        xdotool("type", PANTHEON)
        xdotool("key", "Return")
        time.sleep(2)
        # The file before it in its folder.
        xdotool("key", "Up")
        time.sleep(2)
        xdotool("mousemove", "--window", window, *MIX_KNOB)
        xdotool("mousedown", 1)
        for _ in range(5):
            xdotool("mousemove_relative", "--", 0, -22)
        xdotool("mouseup", 1)
        xdotool("mousemove", "--window", window, *WIDTH_VALUE)
        xdotool("click", 1)
        xdotool("type", "150")
        xdotool("key", "Return")
        xdotool("windowactivate", frame, "key", "alt+F4")
        assert host.wait(60) == 0
    finally:
        host.kill()

    # Both hosts are built on JUCE, so one can unwrap the other's state.
    plugin = load_plugin(release.vst3)
    plugin.raw_state = saved.read_bytes()
    state = state_of(plugin.preset_data)
    assert json.loads(state["fields"]["source"])["file"]["name"] == "St. Margaret's Church"
    assert len(state["fields"]["samples"]) > 100_000
    assert state["params"]["mix"]["f32"] == pytest.approx(80, abs=0.1)
    assert state["params"]["width"]["f32"] == 150
    assert state["params"]["ir_revision"]["i32"] > 0


def test_a_preset_saved_in_the_window_loads_in_a_host_and_export_writes_its_ir(
    release, tmp_path, desktop
):
    user, exported = User(desktop), tmp_path / "exported.wav"
    command = [sys.executable, HOST, "edit", release.vst3, tmp_path / "state"]
    host = subprocess.Popen(command, env=desktop)
    try:
        frame, window = user.find("DawDreamer"), user.find("^Apse$")
        time.sleep(2)
        for place, text in (WIDTH_VALUE, "150"), (PRESETS_TAB, None), (PATH_FIELD, "Wide"):
            user.xdotool("mousemove", "--window", window, *place)
            user.xdotool("click", 1)
            if text:
                user.xdotool("type", text)
                user.xdotool("key", "Return")
        user.xdotool("mousemove", "--window", window, *EXPORT_BUTTON)
        user.xdotool("click", 1)
        user.xdotool("windowactivate", "--sync", user.find(DIALOG))
        time.sleep(2)
        user.xdotool("key", "ctrl+a")
        user.xdotool("type", exported)
        user.xdotool("key", "Return")
        user.find(DIALOG, is_there=False)
        time.sleep(1)
        user.xdotool("windowactivate", "--sync", frame, "key", "alt+F4")
        assert host.wait(60) == 0
    finally:
        host.kill()

    plugin, preset = load_plugin(release.vst3), tmp_path / ".vst3/presets/Apse/Apse/Wide.vstpreset"
    plugin.load_preset(str(preset))
    assert state_of(plugin.preset_data)["params"]["width"]["f32"] == 150
    rate = str(soundfile.info(exported).samplerate)
    release.run("export", "-o", tmp_path / "expected.wav", "--preset", preset, "--rate", rate)
    assert np.array_equal(read(exported), read(tmp_path / "expected.wav"))
