"""Runs clang-tidy on every translation unit of a build, passing over those that were clean with the same input."""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = "clang-tidy-19"


def fingerprint(unit: dict[str, str], settings: bytes) -> str:
    """Covers the command and the text of every file that it reads, wherever the checkout lies."""
    words = shlex.split(unit["command"])
    output = words.index("-o")
    del words[output : output + 2]
    rule = subprocess.run([*words, "-M"], cwd=unit["directory"], capture_output=True, text=True, check=True).stdout
    digest = hashlib.sha256(settings + unit["command"].replace(str(ROOT), "").encode())
    for name in shlex.split(rule.replace("\\\n", " "))[1:]:
        digest.update(Path(unit["directory"], name).read_bytes().replace(bytes(ROOT), b""))
    return digest.hexdigest()


def is_clean(unit: dict[str, str], build: Path, cache: Path, settings: bytes) -> bool:
    stamp = cache / fingerprint(unit, settings)
    if stamp.exists():
        return True
    command = [TIDY, "--quiet", "-p", str(build), f"--config-file={ROOT / '.clang-tidy'}", unit["file"]]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main(build: Path, cache: Path) -> int:
    cache.mkdir(parents=True, exist_ok=True)
    settings = (ROOT / ".clang-tidy").read_bytes() + subprocess.check_output([TIDY, "--version"]).split(b"Host")[0]
    units = json.loads((build / "compile_commands.json").read_text())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda unit: is_clean(unit, build, cache, settings), units))
    print(f"clang-tidy: {sum(verdicts)} of {len(verdicts)} translation units are clean")
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
