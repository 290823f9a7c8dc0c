#!/usr/bin/env python3
"""Usage: rules.py BUILD_FOLDER. Prints each place that breaks a rule of docs/architecture.md."""
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Iterator

PROJECT = Path(__file__).resolve().parents[2]
SOURCES = {str(path.relative_to(PROJECT)): path.read_text()
           for top in ("src", "labs") for path in sorted((PROJECT / top).rglob("*.[ch]"))}
ORDER = re.findall(r"^\| `(src/\w+|labs)` \|", (PROJECT / "docs/architecture.md").read_text(), re.M)
STANDARD = """assert complex ctype errno float limits math setjmp stdarg stdatomic stdbool stddef
    inttypes stdint stdio stdlib string time""".split()
LIBRARIES = """archive archive_entry expat fftw3 jansson matio microhttpd sndfile utf8proc
    zlib""".split()


def folder_of(path: str) -> str:
    return "labs" if path.startswith("labs/") else "/".join(path.split("/")[:2])


def is_render(path: str) -> bool:
    return path.startswith(("src/dsp/", "src/synth/")) or path.endswith("/sound.c")


def is_theory(path: str) -> bool:
    return path.startswith(("src/measure/", "src/analysis/")) or "/measure" in path


def includes() -> Iterator[str]:
    for path, text in SOURCES.items():
        if folder_of(path) not in ORDER:
            yield f"{path}: its folder is not in the table"
            continue
        for name in re.findall(r'#include "(.*)"', text):
            used = folder_of(f"src/{name}") if f"src/{name}" in SOURCES else "labs"
            if used not in ORDER[:ORDER.index(folder_of(path)) + 1]:
                yield f"{path}: includes {name}, from a later folder"
        for name in re.findall(r"#include <(.*)\.h>", text):
            if name not in STANDARD + LIBRARIES and folder_of(path) != "src/os":
                yield f"{path}: includes <{name}.h>, which belongs in src/os"


def words() -> Iterator[str]:
    for path, text in SOURCES.items():
        if is_render(path) and re.search(r"variant|mistake|student|hypothesis", text, re.I):
            yield f"{path}: the right render speaks of the checker"
    types = Counter(name for text in SOURCES.values()
                    for name in re.findall(r"^(?:typedef .*|\}) ([A-Z]\w*);", text, re.M))
    yield from (f"{name} names {count} types" for name, count in types.items() if count > 1)


def folders() -> Iterator[str]:
    sizes = Counter(str(Path(path).parent) for path in SOURCES if path.endswith(".c"))
    yield from (f"{name} has {count} C files" for name, count in sizes.items() if count > 16)
    for lab in (name for name in sizes if name.startswith("labs/")):
        for name in ("lab.c", "sound.c", "measure.c", "mistakes.c"):
            if f"{lab}/{name}" not in SOURCES:
                yield f"{lab} has no {name}"


def symbols(path: str, option: str) -> set[str]:
    compiled = Path(sys.argv[1], "CMakeFiles/workbench.dir", f"{path}.o")
    listed = subprocess.run(["nm", "-g", option, compiled], check=True, capture_output=True,
                            text=True)
    return {line.split()[-1] for line in listed.stdout.splitlines()}


def shared_code() -> Iterator[str]:
    """Scores are what both sides are given, so both may look into them."""
    files = [path for path in SOURCES if path.endswith(".c") and path != "src/synth/score.c"]
    render = {name for path in filter(is_render, files) for name in symbols(path, "--defined-only")}
    render |= {"patch_of", "lab_render"}
    for path in filter(is_theory, files):
        for name in sorted(symbols(path, "--undefined-only") & render):
            yield f"{path}: theory calls the render's {name}"


if __name__ == "__main__":
    broken = [*includes(), *words(), *folders(), *shared_code()]
    print(*broken, f"{len(SOURCES)} files, {len(broken)} faults", sep="\n")
    sys.exit(1 if broken else 0)
