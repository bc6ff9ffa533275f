"""The static site builds without a warning, and reads well with no kernel and no network."""

import shutil

import build_api
import build_site
import nbformat
import pytest
from build_book import WIDGET
from playwright.sync_api import expect, sync_playwright
from support import ROOT, program

import qteach as qt

pytestmark = pytest.mark.filterwarnings("ignore:.myst_parser.* is deprecated")
needs_sphinx = pytest.mark.skipif(
    not build_site.has_sphinx(), reason='The site needs: pip install -e ".[site]"'
)


def test_the_api_page_is_in_step_and_has_every_public_name():
    page = build_api.PAGE.read_text(encoding="utf-8")
    assert page == build_api.reference(), "Run python tools/build_api.py"
    names = [*set(qt.__all__) - {"plot"}, *(f"plot.{name}" for name in qt.plot.__all__)]
    assert [name for name in names if f"`qt.{name}`" not in page] == []
    assert len(set(map(build_api.anchor, names))) == len(names)


@needs_sphinx
def test_the_whole_book_builds_and_shows_offline(tmp_path):
    assert build_site.build(ROOT, tmp_path)
    pages = [page for pattern in build_site.PARTS.values() for page in ROOT.glob(pattern)]
    assert all((tmp_path / page.relative_to(ROOT)).with_suffix(".html").exists() for page in pages)

    chapter = nbformat.read(ROOT / "chapters/03_two_tables.ipynb", as_version=4)
    outputs = [output for cell in chapter.cells for output in cell.get("outputs", [])]
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        page = playwright.chromium.launch(executable_path=path, args=quiet).new_page(offline=True)
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((tmp_path / "chapters/03_two_tables.html").as_uri())
        expect(page.locator("mjx-container")).to_have_count(page.locator(".math").count())
        expect(page.locator("mjx-container").first).to_be_visible()
        expect(page.locator("mjx-merror")).to_have_count(0)
        loaded = "images => images.filter(image => image.naturalWidth).length"
        assert page.locator(".cell_output img").evaluate_all(loaded) == pictures
    assert [url for url in asked if not url.startswith(("file:", "data:"))] == []


@needs_sphinx
def test_a_dead_link_fails_the_build_and_a_live_widget_gives_way_to_its_picture(tmp_path, capsys):
    root, site = tmp_path / "root", tmp_path / "site"
    (root / "chapters").mkdir(parents=True)
    shutil.copy(ROOT / "LICENSE", root)
    (root / "NOTES.md").write_text("# Notes\n\n[Back](README.md) and [terms](LICENSE)\n")
    notebook = nbformat.read(ROOT / "chapters/00_start_here.ipynb", as_version=4)
    explorer = next(cell for cell in notebook.cells if "qt.explore(" in cell.source)
    explorer.outputs[0].data[WIDGET] = {"model_id": "gone", "version_major": 2, "version_minor": 0}
    notebook.cells = [nbformat.v4.new_markdown_cell("# Saved after a run"), explorer]
    nbformat.write(notebook, root / "chapters/00_saved.ipynb")

    (root / "README.md").write_text("# A book\n\n[Chapters](chapters/) and [notes](NOTES.md)\n")
    assert build_site.build(root, site)
    page = (site / "chapters/00_saved.html").read_text(encoding="utf-8")
    assert "_images/" in page
    assert "model_id" not in page

    (root / "README.md").write_text("# A book\n\n[A chapter](chapters/01_missing.ipynb)\n")
    assert not build_site.build(root, site)
    assert "01_missing" in capsys.readouterr().err


def test_only_an_earlier_site_is_replaced(tmp_path):
    assert build_site.is_replaceable(tmp_path)
    (tmp_path / "notes.txt").touch()
    assert not build_site.is_replaceable(tmp_path)
