#!/usr/bin/env python3
"""Calls your functions for "{{title}}", and saves what they return as answers.npz.

Put this file beside your own, and run it there. It works on a temporary copy of your files. It
holds no right answers: `synthlab test` judges answers.npz.

synthlab-script: this mark keeps the search for your functions out of this file.
"""
from __future__ import annotations

import _thread
import ast
import builtins
import contextlib
import dis
import importlib.abc
import importlib.machinery
import io
import json
import os
import random
import re
import shutil
import struct
import sys
import tempfile
import threading
import time
import tokenize
import traceback
import types
import warnings
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

import numpy as np

# Each function's name, and the number of its outputs.
WANTED: list[tuple[str, int]] = [
    # {{functions}}
]

# Each call's function, its arguments, and a file that it is to load: name, variable and values.
CALLS: list[tuple[int, list[Any], list[Any]]] = [
    # {{calls}}
]

HEAD = "{{head}} python"
KINDS = "{{kinds}}".split()
MOST_SAMPLES = int("{{most}}")
LIMIT_S = 60  # for one function, unless synthlab started this script and keeps the time itself

# These would draw, play or wait.
STUBBED = """matplotlib pylab mpl_toolkits seaborn plotly sounddevice simpleaudio pyaudio playsound
    winsound pygame tkinter IPython ipywidgets google""".split()
DATA = ".mat .npy .npz .txt .csv .dat .wav .json".split()
SHELVED = re.compile(r"(?i){{shelved}}")
STAND_INS: dict[str, Callable[..., Any]] = {}


class Records:
    """A record is a kind, a function, a call, a count, and that many numbers."""

    def __init__(self) -> None:
        self.channel = os.environ.get("SYNTHLAB_CHANNEL")
        self.kept: list[Any] = []
        self.function = self.call = 0

    def emit(self, kind: str, values: Any = ()) -> None:
        if isinstance(values, str):
            values = list(values.encode(errors="replace"))
        record = np.concatenate(
            [[KINDS.index(kind) + 1, self.function, self.call, len(values)], values]).astype(float)
        if self.channel is None:
            self.kept.append(record)
        else:
            with open(self.channel, "ab") as pipe:
                pipe.write(record.tobytes())

    def emit_output(self, value: Any) -> None:
        try:
            y = np.asarray(value)
        except ValueError:
            y = np.asarray(None)
        shape = [len(y), y.size // max(len(y), 1)] if y.ndim > 0 else [1, 1]
        if y.dtype.kind not in "biufc":
            self.emit("other", "None" if value is None else f"a {type(value).__name__}")
        elif y.size > MOST_SAMPLES:
            self.emit("output", shape)
        elif y.dtype.kind == "c" and y.size > 0 and abs(y.imag).max() > 1e-9 * abs(y).max():
            self.emit("other", "complex numbers")
        else:
            self.emit("output", np.concatenate([shape, y.real.ravel("F")]))


def stand_in(helper: int, records: Records) -> Callable[..., Any]:
    """When one of your functions is wrong, synthlab tests its caller again, and answers for it."""
    def ask(*values: Any, **named: Any) -> Any:
        arrays = [np.ravel(each) for each in values if each is not None]
        parts = [part for each in arrays for part in ([each.size], each)]
        # Only the order of the arguments is known, not your names for them.
        records.emit("ask", np.concatenate([[0 if named else helper], *parts]))
        with open(os.environ["SYNTHLAB_REPLIES"], "rb") as pipe:
            count, rows, columns = (int(each) for each in np.frombuffer(pipe.read(24)))
            outputs = [np.frombuffer(pipe.read(8 * rows * columns)).copy() for _ in range(count)]
        return tuple(outputs) if count > 1 else outputs[0] if rows * columns > 1 else outputs[0][0]
    return ask


class Stub(types.ModuleType):
    """Stands in for a module, and for whatever is taken from it or returned by it."""

    __path__: list[str] = []

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":  # pylab brings NumPy's names with it
            drawing = "figure subplot plot stem show title xlabel ylabel xlim ylim grid legend"
            return drawing.split() + (np.__all__ if self.__name__ == "pylab" else [])
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(np, name) if self.__name__ == "pylab" and name in np.__all__ else Stub(name)

    def __call__(self, *arguments: Any, **keywords: Any) -> Stub:
        return self

    __getitem__ = __setitem__ = __enter__ = __call__

    def __exit__(self, *failure: Any) -> None:
        pass

    def __bool__(self) -> bool:
        return False

    def __iter__(self) -> Iterator[Stub]:
        """As many as `figure, (left, right) = …` asks for."""
        frame = sys._getframe(1)
        operation, count = frame.f_code.co_code[frame.f_lasti:frame.f_lasti + 2]
        return iter([self] * (count if dis.opname[operation] == "UNPACK_SEQUENCE" else 0))


def names_in(node: ast.AST, context: type) -> set[str]:
    return {each.id for each in ast.walk(node)
            if isinstance(each, ast.Name) and isinstance(each.ctx, context)}


def is_definition(node: ast.AST) -> bool:
    return isinstance(node, (ast.FunctionDef, ast.ClassDef)) or (
        isinstance(node, ast.Assign) and isinstance(node.value, ast.Lambda))


def globals_read(node: ast.stmt) -> set[str]:
    if not is_definition(node):
        return names_in(node, ast.Load)
    own = {each.arg for each in ast.walk(node) if isinstance(each, ast.arg)}
    shared = {name for each in ast.walk(node) if isinstance(each, ast.Global)
              for name in each.names}
    defaults = {name for each in ast.walk(node) if isinstance(each, ast.arguments)
                for name in names_in(each, ast.Load)}
    return names_in(node, ast.Load) - (own | names_in(node, ast.Store)) | shared | defaults


def globals_changed(node: ast.stmt, imported: set[str]) -> set[str]:
    """By `a = …`, `a[i] = …` or `a.append(…)`."""
    changed = names_in(node, ast.Store)
    for each in ast.walk(node):
        if isinstance(each, ast.Expr) and isinstance(each.value, ast.Call):
            each = each.value.func
        elif not isinstance(getattr(each, "ctx", None), ast.Store):
            continue
        while isinstance(each, (ast.Attribute, ast.Subscript)):
            each = each.value
            changed |= {each.id} - imported if isinstance(each, ast.Name) else set()
    return changed


def is_harmless(function: ast.expr) -> bool:
    if isinstance(function, ast.Attribute):
        return getattr(function.value, "id", "") in ("np", "numpy", "math")
    return getattr(function, "id", "") in ("int", "float", "dict", "list", "range", "len")


def needed_statements(body: list[ast.stmt]) -> list[ast.stmt]:
    """Definitions, imports and constants, and whatever sets a global that those read. The rest is
    the program that tries the functions out, which may play, ask, leave or never end."""
    imported = {(each.asname or each.name).split(".")[0] for node in body for each in ast.walk(node)
                if isinstance(each, ast.alias)}

    def is_setting_up(node: ast.stmt) -> bool:
        if isinstance(node, (ast.Try, ast.If)):
            return any(isinstance(each, ast.alias) or is_definition(each)
                       for each in ast.walk(node))
        if isinstance(node, (ast.Assign, ast.AnnAssign)):
            return all(is_harmless(each.func) for each in ast.walk(node)
                       if isinstance(each, ast.Call))
        return is_definition(node) or isinstance(node, (ast.Import, ast.ImportFrom))

    needed = [node for node in body if is_definition(node)]
    while True:
        read = {name for node in needed for name in globals_read(node)}
        more = [node for node in body
                if node not in needed and globals_changed(node, imported) & read]
        if not more:
            return [node for node in body if node in needed or is_setting_up(node)]
        needed += more


class Source:
    """A .py file, or a notebook, whose cells are its pieces."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        self.module: types.ModuleType | None = None
        self.skipped: dict[str, BaseException] = {}  # why a global is not there
        self.pieces = self.read_cells() if path.suffix.lower() == ".ipynb" else self.read_file()
        self.text = "\n".join(self.pieces.values())

    def read_file(self) -> dict[str, str]:
        raw = self.path.read_bytes()
        try:
            with tokenize.open(self.path) as file:
                return {self.name: file.read()}
        except (SyntaxError, UnicodeError):
            wide = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
            return {self.name: raw.decode("utf-16" if wide else "latin-1", "replace")}

    def read_cells(self) -> dict[str, str]:
        try:
            cells = json.loads(self.path.read_bytes())["cells"]
            return {f"{self.name}, cell {number}":
                    re.sub(r"(?m)^([ \t]*)[%!](?=[%A-Za-z]).*", r"\1pass", "".join(cell["source"]))
                    for number, cell in enumerate(cells, 1) if cell["cell_type"] == "code"}
        except (ValueError, LookupError, TypeError):
            return {}

    def spelling_of(self, name: str) -> str | None:
        found = re.findall(rf"(?mi)^(?:def[ \t]+({name})[ \t]*\(|({name})[ \t]*=[ \t]*lambda\b)",
                           self.text)
        spellings = ["".join(each) for each in found]
        return name if name in spellings else spellings[-1] if spellings else None

    def calls_in(self, name: str) -> set[str]:
        """The names, in lower case, that the last definition of this function calls."""
        own = re.findall(rf"(?mis)^(?:def[ \t]+{name}|{name}[ \t]*=[ \t]*lambda)\b"
                         r".*?(?=^[^\s#)]|\Z)", self.text)
        return set(re.findall(r"(\w+)\s*\(", re.sub(r"#.*", "", "".join(own[-1:])).lower()))

    def statements(self) -> Iterator[tuple[str, ast.stmt]]:
        for place, text in self.pieces.items():
            try:
                body = ast.parse(text, place).body
            except (SyntaxError, ValueError) as failure:
                self.skipped.update(dict.fromkeys(re.findall(r"(?m)^def\s+(\w+)", text), failure))
                continue
            for node in body:
                guarded = isinstance(node, ast.If) and "__name__" in names_in(node.test, ast.Load)
                yield from ((place, each) for each in getattr(node, "body" * guarded, [node]))

    def load(self, module: types.ModuleType) -> None:
        self.module = module
        module.__file__ = str(self.path)
        module.__dict__.update(display=Stub("display"), get_ipython=Stub("get_ipython"))
        places = {node: place for place, node in self.statements()}
        for node in needed_statements(list(places)):
            try:
                exec(compile(ast.Module([node], []), places[node], "exec"), module.__dict__)
            except (Exception, SystemExit) as failure:
                names = names_in(node, ast.Store) | {getattr(node, "name", "")} | {
                    (each.asname or each.name).split(".")[0] for each in ast.walk(node)
                    if isinstance(each, ast.alias)}
                self.skipped.update(dict.fromkeys(names, failure))
        for name in re.findall(r"\w+", self.text):
            known = getattr(module, name, None)
            if name.lower() in STAND_INS and not isinstance(known, types.ModuleType):
                setattr(module, name, STAND_INS[name.lower()])


class Work(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """The copy of your files, from which they also import each other."""

    def __init__(self, folder: Path, top: Path) -> None:
        self.top = top
        self.sources: list[Source] = []
        for here, folders, files in os.walk(folder):
            folders[:] = [name for name in folders if not re.match(r"\.|__|site-packages", name)
                          and not Path(here, name, "pyvenv.cfg").exists()]
            for path in (Path(here, name) for name in sorted(files) if name[0] != "."):
                with contextlib.suppress(OSError):
                    self.copy(path, path.relative_to(folder))
        self.sources.sort(key=lambda each: (bool(SHELVED.search(each.name)), each.name.count("/"),
                                            each.path.suffix != ".py", each.name))

    def copy(self, path: Path, name: Path) -> None:
        """Code may look for lab/sounds/a.wav there, as sounds/a.wav or as a.wav."""
        is_code = path.suffix.lower() in (".py", ".ipynb")
        for start in range(1 if is_code else len(name.parts) * (path.suffix.lower() in DATA)):
            target = self.top.joinpath(*name.parts[start:])
            target.parent.mkdir(parents=True, exist_ok=True)
            if start == 0 or not target.exists():
                shutil.copyfile(path, target)
        source = Source(self.top / name, name.as_posix()) if is_code else None
        if source is not None and "synthlab" "-script:" not in source.text:
            self.sources.append(source)

    def find_spec(self, name: str, path: Any = None,
                  target: Any = None) -> importlib.machinery.ModuleSpec | None:
        tail = "/" + name.replace(".", "/")
        files = [each for each in self.sources if f"/{each.name}".lower().endswith(
            (f"{tail.lower()}.py", f"{tail.lower()}/__init__.py"))]
        is_folder = any(f"{tail}/" in f"/{each.name}" for each in self.sources)
        standard = name in getattr(sys, "stdlib_module_names", sys.builtin_module_names)
        if is_folder and not files and path is None:  # a folder yields to an installed package
            is_folder = importlib.machinery.PathFinder.find_spec(name) is None
        if name.split(".")[0] in STUBBED or (files or is_folder) and not standard:
            return importlib.machinery.ModuleSpec(name, self, is_package=True,
                                                  loader_state=files[:1])
        return None

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> types.ModuleType | None:
        return Stub(spec.name) if spec.name.split(".")[0] in STUBBED else None

    def exec_module(self, module: types.ModuleType) -> None:
        for source in getattr(module.__spec__, "loader_state", []):
            source.load(module)

    def find(self, name: str) -> Source | None:
        """A file of that name comes first, unless it is an old copy or a template."""
        found = [each for each in self.sources if each.spelling_of(name)]
        found.sort(key=lambda each: (bool(SHELVED.search(each.name)),
                                     each.path.stem.lower() != name.lower()))
        return found[0] if found else None

    def function(self, source: Source, name: str) -> Callable[..., Any]:
        if source.module is None:
            module = types.ModuleType(f"yours{self.sources.index(source)}")
            module.__package__ = ".".join(Path(source.name).parts[:-1])
            source.load(sys.modules.setdefault(module.__name__, module))
        spelling = source.spelling_of(name) or name
        if not hasattr(source.module, spelling):
            raise NameError(f"name '{spelling}' is not defined")
        found: Callable[..., Any] = getattr(source.module, spelling)
        return found

    def provide(self, name: str, variable: str, values: Any) -> None:
        """Writes the file that a call names, in each usual form, also over those that you have."""
        size = struct.pack("<5i", 0, 1, len(values), 0, len(variable) + 1)
        for folder in {self.top, *(each.parent for each in self.top.rglob(f"{name}.*"))}:
            stem = str(folder / name)
            Path(f"{stem}.mat").write_bytes(  # MAT version 4, which needs no SciPy
                size + variable.encode() + b"\0" + values.astype("<f8").tobytes())
            np.save(f"{stem}.npy", values)
            np.savez(f"{stem}.npz", **{variable: values})
            np.savetxt(f"{stem}.txt", values)
            np.savetxt(f"{stem}.csv", values)

    def report(self, failure: BaseException, records: Records) -> None:
        # A name may be missing because the statement that was to define it failed.
        missing = re.search(r"name '(\w+)' (is not defined|from)", str(failure))
        for source in self.sources if missing else []:
            failure = source.skipped.get(missing[1] if missing else "", failure)
        pieces = {place for source in self.sources for place in source.pieces}
        frames = [(each.filename, each.lineno)
                  for each in traceback.extract_tb(failure.__traceback__)]
        message = f"{type(failure).__name__}: {failure}".replace(f"{self.top}{os.sep}", "")
        if isinstance(failure, SyntaxError):
            frames.append((failure.filename or "", failure.lineno))
            message = f"{type(failure).__name__}: {failure.msg}"
        elif isinstance(failure, SystemExit):
            message = "It calls exit, so it never returns."
        for place, line in [each for each in frames if each[0] in pieces][-1:]:
            records.emit("place", f"{place}, line {line}")
        if isinstance(failure, ModuleNotFoundError):
            records.emit("lacks", f"It needs the module {failure.name}, which is not installed.")
        else:
            records.emit("error", message)


class Nowhere(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def names_called(work: Work, source: Source, name: str) -> str:
    """The wanted functions that this one calls, directly or through other functions of yours."""
    wanted = {each.lower() for each, _ in WANTED}
    called: set[str] = set()
    pending = [(source, name)]
    while pending:
        source, name = pending.pop()
        for each in source.calls_in(name) - called:
            called.add(each)
            home = source if source.spelling_of(each) else work.find(each)
            if home is not None and each not in wanted:
                pending.append((home, each))
    return " ".join(each for each, _ in WANTED if each.lower() in called)


def make_call(work: Work, source: Source, call: tuple[int, list[Any], list[Any]],
              records: Records) -> None:
    (name, count), arguments, data = WANTED[call[0] - 1], call[1], call[2]
    os.chdir(work.top)
    try:
        with contextlib.redirect_stdout(Nowhere()):
            if data:
                work.provide(*data)
            function = work.function(source, name)
            random.seed(1)
            np.random.seed(1)
            result = function(*arguments)
    except (Exception, SystemExit) as failure:
        work.report(failure, records)
        return
    several = isinstance(result, tuple) or (
        count > 1 and (isinstance(result, list) or getattr(result, "ndim", 0) == 2))
    for value in result if several and 0 < len(result) < 9 else [result]:
        records.emit_output(value)


def test_function(work: Work, number: int, records: Records) -> None:
    name = WANTED[number - 1][0]
    source = work.find(name)
    records.function, records.call = number, 0
    records.emit("begin")
    print(f"{name}: {source.name if source else 'not found'}", flush=True)
    if source is not None:
        records.emit("file", source.name)
        records.emit("uses", names_called(work, source, name))
        for call in (each for each in CALLS if each[0] == number):
            records.call += 1
            make_call(work, source, call, records)
    records.call = 0
    records.emit("end")


def test_in_time(work: Work, number: int, records: Records) -> None:
    timer = threading.Timer(LIMIT_S, _thread.interrupt_main)
    timer.start()
    try:
        test_function(work, number, records)
    except KeyboardInterrupt:
        print("    stopped")
    finally:
        timer.cancel()


def main() -> None:
    """When synthlab starts this script, it names the folder, the functions and a pipe."""
    here = Path.cwd()
    records = Records()
    records.emit("head", HEAD)
    chosen: Sequence[int] = [int(each) for each in os.environ.get("SYNTHLAB_FUNCTIONS", "").split()]
    for helper in map(int, os.environ.get("SYNTHLAB_STAND_INS", "").split()):
        STAND_INS[WANTED[helper - 1][0].lower()] = stand_in(helper, records)
    top = Path(tempfile.mkdtemp())
    work = Work(Path(os.environ.get("SYNTHLAB_WORK", here)), top)
    sys.path[:] = [each for each in sys.path if Path(each).resolve() != here.resolve()]
    sys.meta_path.insert(0, work)
    setattr(builtins, "input", lambda *prompt: "")
    setattr(builtins, "breakpoint", lambda *arguments, **keywords: None)
    setattr(time, "sleep", lambda seconds: None)
    warnings.simplefilter("ignore")
    for number in chosen or range(1, len(WANTED) + 1):
        (test_function if chosen else test_in_time)(work, number, records)
    if not chosen:
        os.chdir(here)
        shutil.rmtree(top, ignore_errors=True)
        np.savez_compressed("answers.npz", synthlab_answers=np.concatenate(records.kept))
        print("Wrote answers.npz")


if __name__ == "__main__":
    main()
