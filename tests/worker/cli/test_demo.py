import json
import subprocess
import sys

import pytest


def demo(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "worker", "demo", *arguments], capture_output=True, text=True, timeout=300
    )


def test_the_demo_learns_a_new_drug():
    finished = demo()
    assert finished.returncode == 0, finished.stderr
    assert "ozempicjourney" in finished.stdout
    assert "Day 1 on velotrazub" in finished.stdout
    assert "Day 2 on velotrazib" in finished.stdout


@pytest.mark.long
def test_a_file_larger_than_the_embedded_broker_comes_back_whole(write, tmp_path):
    posts = [{"id": number, "text": f"post {number}", "padding": f"{number} " * 1500} for number in range(1500)]
    assert demo(write("large.jsonl", posts), "--output", tmp_path / "out.jsonl").returncode == 0
    assert [json.loads(line)["id"] for line in (tmp_path / "out.jsonl").read_text().splitlines()] == list(range(1500))


@pytest.mark.long
def test_the_forum_posts_are_corrected(data, tmp_path):
    gold = data / "gold/forum.jsonl"
    out = tmp_path / "out.jsonl"
    assert demo(gold, "--output", out).returncode == 0
    scored = subprocess.run([sys.executable, data.parent / "score.py", gold, out], capture_output=True, check=True)
    assert json.loads(scored.stdout)["non-word"]["correction"]["r"] >= 0.8
