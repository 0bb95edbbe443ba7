"""`distmoea init` and `help`: the files that come with the package."""

import base64
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

from distmoea.cli.output import command
from distmoea.core.errors import InputError, plain_name, unknown_name
from distmoea.core.version import __version__

_PACKAGE = Path(__file__).parent.parent
# A wheel has them inside the package, and a clone beside it.
_SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
_FIRST = ["jobs/quickstart.yaml", "jobs/examples/own-code.yaml", "jobs/examples/own_code.py"]
_ON_REQUEST = {
    "examples": ["jobs/examples/*", "jobs/suites/*"],
    "papers": ["jobs/papers/*"],
    "cluster": ["cluster/*", "jobs/run.py"],
}


def init(folder: Path, wanted: list[str]) -> None:
    patterns = _FIRST + [pattern for part in wanted for pattern in _ON_REQUEST[part]]
    sources = (path for one in patterns for path in sorted(_SHIPPED.glob(one)) if path.is_file())
    contents = {path.relative_to(_SHIPPED): path.read_bytes() for path in sources}
    if "cluster" in wanted:
        contents[Path("cluster", f"distmoea-{__version__}-py3-none-any.whl")] = _own_wheel()
    for name, content in contents.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with path.open("xb") as file:
                file.write(content)
            print(f"wrote {path}")
        except FileExistsError:
            print(f"kept  {path}, which is there already")
    print(f"\nNext:\n  {command('run', folder / _FIRST[0])}\n  {command('help', 'tutorial')}")


def show_page(topic: str | None) -> None:
    pages = {plain_name(page.stem): page for page in sorted(_SHIPPED.glob("docs/**/*.md"))}
    if topic is None:
        for page in pages.values():
            title = page.read_text("utf-8").partition("\n")[0].lstrip("# ")
            print(f"{page.stem:<21}{title}")
        print(f"\nTo read one: {command('help', 'TOPIC')}")
    elif found := pages.get(plain_name(Path(topic).stem)):
        print(found.read_text("utf-8"), end="")
    else:
        raise InputError(unknown_name("topic", topic, [page.stem for page in pages.values()]))


def _own_wheel() -> bytes:
    """This very code, for the nodes to install: a study refuses a worker that has any other."""
    paths = (path for path in sorted(_PACKAGE.rglob("*")) if "__pycache__" not in path.parts)
    files = {
        p.relative_to(_PACKAGE.parent).as_posix(): p.read_bytes() for p in paths if p.is_file()
    }
    installed, info = metadata.distribution("distmoea"), f"distmoea-{__version__}.dist-info"
    for name in ("METADATA", "WHEEL", "entry_points.txt"):
        files[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    lines = [f"{name},sha256={_hash(content)},{len(content)}" for name, content in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*lines, f"{info}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
    return packed.getvalue()


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
