"""Every file of one version of the tablet app, by the name it has under /app/."""

import base64
import gzip
import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import PurePosixPath

import brotli
from jinja2 import Template

from server.guides import FIELD_GUIDE, IMAGES, guide_html, images_of
from server.tablet.bundle import FOR_FORMS, ROOT, Module, bundle_script, extension_script, launch_modules
from server.tablet.icons import BRAND_COLOUR, icon_png
from server.tablet.interpreter import shorten_start

STATIC = ROOT / "client" / "static"
INDEX = "index.html"
WORKER = "service-worker.js"
ICON_SIZES = (180, 192, 512)

# Not left to `mimetypes`, which on Windows takes whatever the registry says of .js.
_CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".webmanifest": "application/manifest+json",
    ".png": "image/png",
    ".webp": "image/webp",
}


def fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


@dataclass(frozen=True)
class Asset:
    name: str
    content: bytes
    immutable: bool = False

    @classmethod
    def named_by_content(cls, name: str, content: bytes) -> "Asset":
        path = PurePosixPath(name)
        return cls(f"{path.stem}.{fingerprint(content)}{path.suffix}", content, immutable=True)

    @property
    def content_type(self) -> str:
        return _CONTENT_TYPES[PurePosixPath(self.name).suffix]

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.content, mtime=0)

    @cached_property
    def brotli(self) -> bytes:
        # The two higher levels would keep the first visitor waiting for seconds.
        return bytes(brotli.compress(self.content, quality=9))

    @cached_property
    def integrity(self) -> str:
        return "sha256-" + base64.b64encode(hashlib.sha256(self.content).digest()).decode()


def brython_script() -> bytes:
    return (files("brython") / "data" / "brython.js").read_bytes()


def _static(*names: str) -> Asset:
    """Several are joined under the first one's name, since each request slows a launch."""
    return Asset.named_by_content(names[0], b"".join((STATIC / name).read_bytes() for name in names))


def build_release(modules: dict[str, Module]) -> dict[str, Asset]:
    """The page names its scripts and styles by their content, so it can never run with another version's."""
    brython = Asset.named_by_content("brython.js", shorten_start(brython_script()))
    for_forms = {name: module for name, module in modules.items() if name.startswith(FOR_FORMS)}
    questions = Asset.named_by_content("questions.js", extension_script(for_forms).encode())
    usual = {name: module for name, module in modules.items() if name not in for_forms}
    bundle = Asset.named_by_content("bundle.js", bundle_script(usual).encode())
    compiled = Asset(
        f"compiled.{fingerprint((brython.name + bundle.name).encode())}.js",
        b"// Empty until the service worker has compiled the bundle.\n",
    )
    trimming, boot, first = (_static(name) for name in ("trimming.js", "boot.js", "last-list.js"))
    runtime = _static("runtime.js", "shortcuts.js", "attributes.js", "checksum.js", "deltas.js")
    scripts = [brython, bundle, compiled, trimming, runtime, boot]
    style = _static(*sorted(path.name for path in STATIC.glob("*.css")))
    pictures = sorted({name for page in FIELD_GUIDE.values() for name in images_of(page)})
    assets = [
        *scripts,
        style,
        questions,
        first,
        *(Asset(f"guide-{code}.html", guide_html(page).encode()) for code, page in FIELD_GUIDE.items()),
        *(Asset(name, (IMAGES / name).read_bytes()) for name in pictures),
        *(Asset(f"icon-{size}.png", icon_png(size)) for size in ICON_SIZES),
        Asset("manifest.webmanifest", (STATIC / "manifest.webmanifest").read_bytes()),
    ]
    page, worker = ((STATIC / name).read_text(encoding="utf-8") for name in (INDEX, WORKER))
    version = fingerprint("".join([page, worker, *(asset.integrity for asset in assets)]).encode())
    page = Template(page, autoescape=True).render(
        version=version, questions=questions, first=first, scripts=scripts, style=style, colour=BRAND_COLOUR
    )
    assets.append(Asset(INDEX, page.encode()))
    release = {
        "version": version,
        "brython": brython.name,
        "bundle": bundle.name,
        "launchModules": launch_modules(usual),
        "compiled": compiled.name,
        "trimming": trimming.name,
        "questions": questions.name,
        "files": {asset.name: asset.integrity for asset in assets},
    }
    assets.append(Asset(WORKER, f"const RELEASE = {json.dumps(release)};\n{worker}".encode()))
    return {asset.name: asset for asset in assets}
