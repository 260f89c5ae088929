"""The manual's commands, cases and scripts, page by page."""

import re
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
# A run takes only its first steps here, and a validation only its quickest part.
PROGRAM = """set -e
photism() {
  case $1 in
    run) "$PHOTISM" "$@" --set time.max_steps=2 ;;
    validate) "$PHOTISM" "$@" --only equilibria ;;
    *) "$PHOTISM" "$@" ;;
  esac
}
"""


@pytest.mark.parametrize(
    "pages",
    [
        "calculators",
        "case-files",
        "lines",
        "observing",
        "own-gas",
        "python",
        "simulations outputs",
        "tutorial",
        "validation",
        "yt",
    ],
)
def test_what_a_page_shows_works(pages, shell, tmp_path):
    text = "".join((DOCS / f"{page}.md").read_text() for page in pages.split())
    blocks = re.findall(r"```(sh|toml|python)\n(.*?)```", text, re.DOTALL)
    assert blocks
    for language, block in blocks:
        (tmp_path / f"case.{language}").write_text(PROGRAM + block if language == "sh" else block)
        run = '"$PHOTISM" run case.toml --set time.max_steps=2'
        shell({"sh": "sh case.sh", "toml": run, "python": f"{sys.executable} case.python"}[language])


def test_the_gallery_has_a_command_for_each_example(shell):
    examples = [line.split()[0] for line in shell('"$PHOTISM" example').splitlines()]
    shown = re.findall(r"^photism run --example (\w+)", (DOCS / "gallery.md").read_text(), re.MULTILINE)
    assert sorted(shown) == sorted(examples)


def test_links_lead_to_files_and_headings():
    for page in [*DOCS.glob("*.md"), DOCS.parent / "README.md"]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
                assert anchor in slugs, f"{page.name}: {name}#{anchor}"
