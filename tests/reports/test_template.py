import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pptx import Presentation
from pptx.util import Inches

from engine.case.problems import CaseError
from engine.case.starter import Starter
from engine.cli import main
from engine.files.sheets.limits import ReadLimits
from engine.files.write import case_bytes
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.reports.content import report_of
from engine.reports.formats import report_bytes
from engine.reports.template.colours import contrast
from engine.reports.template.package import read_template
from engine.workspace.study import Study
from tests.support.templates import company, rezipped, saved

CASE = Starter("Mill", {"average_kw": 100}, 2, 4, "sweden_industry").case()


@pytest.fixture(scope="module")
def report():
    return report_of(Study(CASE, effort=Effort(100, 7)), Solver(CASE))


def box(shape):
    return shape.left, shape.top, shape.width, shape.height


def overlap(one, other):
    return all(max(one[i], other[i]) < min(one[i] + one[i + 2], other[i] + other[i + 2]) for i in (0, 1))


@pytest.mark.parametrize(
    "design", [{"potx": True}, {"wide": True, "logo": (0, 0, 1, 7.5), "title_height": 0.45}], ids=["4:3", "wide"]
)
def test_slides_keep_the_template_and_stay_clear_of_it(report, design):
    data = report_bytes(report, "pptx", read_template("acme", company(**design)))
    deck, archive = Presentation(io.BytesIO(data)), zipfile.ZipFile(io.BytesIO(data))
    assert deck.slide_width == Inches(13.333 if "wide" in design else 10)
    assert len(set(archive.namelist())) == len(archive.namelist())
    slides = b"".join(archive.read(name) for name in archive.namelist() if "/slides/" in name or "/charts/" in name)
    assert b"EXAMPLE" not in slides and b"typeface" not in slides
    assert b"Second-hand: Ei" in slides and b"Acme Grid, internal" in slides
    assert b"Georgia" in archive.read("ppt/theme/theme1.xml")
    for slide in list(deck.slides)[1:]:
        assert slide.slide_layout.name == "Title Only"
        taken = [box(deck.slide_master.shapes[-1]), *map(box, slide.slide_layout.placeholders)]
        assert all(each.text_frame.text for each in slide.placeholders)
        for shape in (each for each in slide.shapes if not each.is_placeholder):
            assert not any(overlap(box(shape), each) for each in taken)
            assert shape.left + shape.width <= deck.slide_width and shape.top + shape.height <= deck.slide_height


@pytest.mark.parametrize("ground", ["10243E", "picture"])
def test_text_is_light_on_a_dark_template(report, ground):
    deck = Presentation(io.BytesIO(report_bytes(report, "pptx", read_template("acme", company(ground=ground)))))
    for slide in deck.slides:
        assert slide.shapes.title.text_frame.paragraphs[0].runs[0].font.color.rgb == (255, 255, 255)
        assert all(each.chart.font.color.rgb == (255, 255, 255) for each in slide.shapes if each.has_chart)
        for ink in slide.element.xpath(".//a:rPr//a:srgbClr/@val"):
            assert sum(bytes.fromhex(ink)) > 3 * 128


def test_charts_get_a_white_ground_on_a_middle_tone(report):
    deck = Presentation(io.BytesIO(report_bytes(report, "pptx", read_template("acme", company(ground="2E8599")))))
    shapes = deck.slides[2].shapes
    assert sum(each.name == "Ground" for each in shapes) == sum(each.has_chart for each in shapes) == 2


def test_contrast_is_wcags():
    assert contrast(np.zeros(3), np.ones(3)) == pytest.approx(21)
    assert contrast(np.full(3, 0x76 / 255), np.ones(3)) == pytest.approx(4.54, abs=0.005)


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.floats(0, 9), st.floats(0, 7), st.floats(0, 1), st.floats(0, 0.5))
def test_the_room_is_clear_of_a_logo_anywhere(left, top, width, height):
    deck, layouts = read_template("acme", company(logo=(left, top, width, height))).opened()
    assert not overlap(layouts.look.room, box(deck.slide_master.shapes[-1]))


def untitled():
    deck = Presentation()
    for layout in [each for each in deck.slide_layouts if each.name != "Blank"]:
        deck.slide_layouts.remove(layout)
    return saved(deck)


def changed(part, content):
    return rezipped(company(), lambda name, own: content if name == part else own)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: b"", "not a PowerPoint template"),
        (lambda: case_bytes(CASE, "xlsx"), "not a PowerPoint template"),
        (lambda: company()[:5000], "damaged"),
        (lambda: changed("ppt/theme/theme1.xml", b"<a"), "damaged"),
        (lambda: changed("docProps/thumbnail.jpeg", bytes(3_000_000)), "unpacks to 3 MB, and the limit is 2 MB"),
        (untitled, "No layout has a title"),
    ],
)
def test_what_is_no_template_is_refused(make, said):
    with pytest.raises(CaseError, match=f"acme.*{said}"):
        read_template("acme", make(), ReadLimits(unpacked_mb=2))


def test_the_command_takes_a_template(tmp_path, capsys):
    (source := tmp_path / "mill.xlsx").write_bytes(case_bytes(CASE, "xlsx"))
    (template := tmp_path / "acme.pptx").write_bytes(company())

    def said(target):
        with pytest.raises(SystemExit):
            main(["report", str(source), str(tmp_path / target), "--template", str(template), "--years", "100"])
        return " ".join("".join(capsys.readouterr()).split())

    assert "Saved the report" in said("out.pptx")
    assert Presentation(tmp_path / "out.pptx").slide_width == Inches(10)
    assert "A template is for slides" in said("out.html")
    assert "This is the template" in said("acme.pptx")
