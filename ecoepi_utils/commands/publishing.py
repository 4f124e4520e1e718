"""Put finished files in their place, so that no reader sees half of one and no user loses one."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path


def digest(path: Path) -> str | None:
    """Return a hash of the file's content, or None if there is no such file."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step. A file that already has this content is not touched."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        partial.write_bytes(content)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def publish(
    staging: Path, folder: Path, before: Mapping[str, str], attic: Path
) -> tuple[dict[str, str], list[Path]]:
    """Copy the files of `staging` into `folder`. Return their hashes by name, and the copies put in `attic`.

    `before` is what the previous call returned. A file that it names and that is no longer made is removed,
    unless it has been edited since. An edited file that is made again is first copied to `attic`. Every other
    file in `folder` is left alone.
    """
    made = {
        path.relative_to(staging).as_posix(): path for path in sorted(staging.rglob("*")) if path.is_file()
    }
    hashes = {name: str(digest(path)) for name, path in made.items()}
    saved = []
    for name, path in made.items():
        present = digest(folder / name)
        if present and name in before and present not in (before[name], hashes[name]):
            copy = attic / name
            saved.append(copy.with_stem(f"{copy.stem}-{present[:8]}"))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, saved[-1])
        write_whole(folder / name, path.read_bytes())
    for name in before.keys() - made.keys():
        if digest(folder / name) == before[name]:
            (folder / name).unlink()
    return hashes, saved
