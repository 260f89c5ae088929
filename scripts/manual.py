"""Hooks of MkDocs, which make a site of Markdown that is written for GitHub.

The README becomes the first page. The notebook, and each file outside docs/ that is linked, get a page too. Formulas
are rendered here, so that a bad one fails the build.
"""

import html
import json
import os
import re
import subprocess
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.nav import Link, Navigation
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
DOCS, WEB = ROOT / "docs", ROOT / "web"
README, NOTEBOOK = ROOT / "README.md", DOCS / "tutorial.ipynb"
PAGES = {README: "index.md", NOTEBOOK: "notebook.md"}
# By suffix, where Pygments has another name for them.
LANGUAGES = {"": "text", "cff": "yaml", "f90": "fortran", "h": "c"}

LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+")
FORMULA = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
CODE = re.compile(r"<code.*?</code>", re.DOTALL)


def address(path: Path) -> str:
    """Where the site has this file of the repository. All pages lie in its top folder."""
    if path in PAGES:
        return PAGES[path]
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return "-".join(["file", *path.relative_to(ROOT).parts]) + ".md"


def linked_files(page: Path) -> set[Path]:
    paths = {(page.parent / name).resolve() for name in LINK.findall(page.read_text("utf-8"))}
    for path in paths:
        if not (path.is_file() and path.is_relative_to(ROOT)):
            raise PluginError(f"{page.name} links to {path}, which is not a file of the repository")
    return paths


def listing(path: Path) -> str:
    suffix = path.suffix.lstrip(".")
    code = f"````{LANGUAGES.get(suffix, suffix)}\n{path.read_text('utf-8')}\n````"
    return f"---\nsearch:\n  exclude: true\n---\n\n# `{path.relative_to(ROOT).as_posix()}`\n\n{code}\n"


def notebook() -> str:
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(NOTEBOOK.read_bytes())["cells"]]
    parts = [f"```python\n{text}\n```" if kind == "code" else text for kind, text in cells]
    parts.insert(1, f'<a href="{NOTEBOOK.name}" download>Download the notebook</a> to run it.')
    return "\n\n".join(parts)


def assets() -> dict[str, Path]:
    katex, worker = WEB / "node_modules/katex", WEB / "node_modules/iframe-worker"
    return {
        "icon.svg": WEB / "src/icon.svg",
        "manual.css": WEB / "manual/manual.css",
        "iframe-worker.js": worker / "shim/index.js",
        "iframe-worker-licence.txt": worker / "LICENSE",
        "katex/katex.min.css": katex / "dist/katex.min.css",
        "katex/licence.txt": katex / "LICENSE",
    } | {f"katex/fonts/{font.name}": font for font in katex.glob("dist/fonts/*.woff2")}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    files.append(File.generated(config, PAGES[README], abs_src_path=str(README)))
    files.append(File.generated(config, PAGES[NOTEBOOK], content=notebook()))
    linked = {path for page in [README, *DOCS.glob("*.md")] for path in linked_files(page)}
    for path in sorted(linked - {README}):
        if not path.is_relative_to(DOCS):
            page = File.generated(config, address(path), content=listing(path), inclusion=InclusionLevel.NOT_IN_NAV)
            files.append(page)
    for name, path in assets().items():
        files.append(File.generated(config, f"assets/{name}", abs_src_path=str(path)))
    return files


def on_nav(nav: Navigation, **_: object) -> Navigation:
    """Links to the calculators' page, where the manual is built beside it."""
    if page := os.environ.get("CALCULATORS_PAGE"):
        start = nav.items[0].children
        assert start is not None
        start.append(Link("Open the calculators", page))
    return nav


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.abs_src_path is None:
        return markdown
    folder = Path(page.file.abs_src_path).parent
    return LINK.sub(lambda link: address((folder / link[0]).resolve()), markdown)


def on_page_content(content: str, page: Page, **_: object) -> str:
    """Refuses a formula that was not recognized as one, and keeps displayed TeX out of the search."""
    if stray := re.search(r".{0,40}\$.{0,40}", CODE.sub("", FORMULA.sub("", content))):
        raise PluginError(f"{page.file.src_uri} has a $ outside any formula: {stray[0]}")
    return FORMULA.sub(lambda tex: f"<div data-search-exclude>{tex[0]}</div>" if tex[1] == "div" else tex[0], content)


def on_post_page(output: str, page: Page, **_: object) -> str:
    formulas = [(html.unescape(tex), tag == "div") for tag, tex in FORMULA.findall(output)]
    if not formulas:
        return output
    command = ["node", str(WEB / "manual/formulas.js")]
    katex = subprocess.run(command, input=json.dumps(formulas), capture_output=True, encoding="utf-8", check=False)
    if katex.returncode != 0:
        raise PluginError(f"{page.file.src_uri}: {katex.stderr}")
    rendered = iter(json.loads(katex.stdout))
    return FORMULA.sub(lambda _: next(rendered), output)
