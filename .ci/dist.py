"""Builds a release archive for each platform in dist/, and their checksums. The same commit and Go give the same bytes.

usage: dist.py VERSION OS-ARCH..., with the flags of the build in GOFLAGS
"""

import gzip
import hashlib
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from pathlib import Path

DIST = Path("dist")
MAIN = "./cmd/mqdb"
FILE_TIME = 946_684_800  # 2000-01-01, since zip has no dates before 1980.


def go(platform: str, *args: str) -> str:
    system, processor = platform.split("-")
    env = os.environ | {"CGO_ENABLED": "0", "GOOS": system, "GOARCH": processor}
    return subprocess.run(["go", *args], env=env, stdout=subprocess.PIPE, text=True, check=True).stdout


def notices(platform: str) -> bytes:
    """The licences of the modules that are linked in, which must travel with the binary."""
    listed = go(
        platform, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", MAIN
    )
    texts = []
    for line in sorted(set(listed.splitlines()) - {""}) + ["Go " + go(platform, "env", "GOROOT").strip()]:
        module, folder = line.split(" ", 1)
        for file in sorted(Path(folder).iterdir()):
            if file.is_file() and file.name.upper().startswith(("LICEN", "COPYING", "NOTICE")):
                texts.append(f"==== {module}: {file.name} ====\n\n".encode() + file.read_bytes())
    return b"\n".join(texts)


def contents(platform: str) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        go(platform, "build", "-ldflags=-s -w", "-o", folder, MAIN)
        files = {binary.name: binary.read_bytes() for binary in Path(folder).iterdir()}
    for page in [Path("README.md"), Path("LICENSE"), *sorted(Path("docs").glob("*.md"))]:
        files[page.as_posix()] = page.read_bytes()
    return files | {"NOTICES": notices(platform)}


def write_zip(name: str, files: dict[str, bytes]) -> None:
    with zipfile.ZipFile(DIST / f"{name}.zip", "w") as archive:
        for path, data in files.items():
            entry = zipfile.ZipInfo(f"{name}/{path}", time.gmtime(FILE_TIME)[:6])
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


def write_tar(name: str, files: dict[str, bytes]) -> None:
    with (
        gzip.GzipFile(DIST / f"{name}.tar.gz", "wb", compresslevel=6, mtime=FILE_TIME) as compressed,
        tarfile.open(fileobj=compressed, mode="w") as archive,
    ):
        for path, data in files.items():
            entry = tarfile.TarInfo(f"{name}/{path}")
            entry.size, entry.mtime, entry.mode = len(data), FILE_TIME, 0o755 if path == "mqdb" else 0o644
            archive.addfile(entry, io.BytesIO(data))


def main(version: str, platforms: list[str]) -> None:
    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir()
    for platform in platforms:
        write = write_zip if platform.startswith("windows") else write_tar
        write(f"mqdb-{version}-{platform}", contents(platform))
    sums = "".join(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in sorted(DIST.iterdir()))
    (DIST / "SHA256SUMS").write_text(sums)
    print(sums, end="")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
