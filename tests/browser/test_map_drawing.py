import pytest
from plotly.offline import get_plotlyjs

from engine import load_case
from engine.methods.solver import Solver
from engine.views.common.marks import picked
from engine.views.map import drawing, network_map

DRAW = """async text => {
    const figure = JSON.parse(text), card = document.querySelector("div");
    await Plotly.newPlot(card, figure.data, figure.layout);
    card.on("plotly_click", event => { window.clicked = {customdata: event.points[0].customdata}; });
    const trace = card._fullData.find(each => each.name == "Branch"), {xaxis, yaxis} = card._fullLayout;
    const row = trace.customdata.indexOf("branch:Hildrsund line 2"), box = card.getBoundingClientRect();
    return [box.x + xaxis._offset + xaxis.l2p(trace.x[row]), box.y + yaxis._offset + yaxis.l2p(trace.y[row])];
}"""


@pytest.mark.parametrize("most_in_svg", [1500, 0])
def test_the_map_is_drawn_and_clicked_without_a_network(page, monkeypatch, most_in_svg):
    monkeypatch.setattr(drawing, "MOST_IN_SVG", most_in_svg)
    monkeypatch.setattr(drawing, "MOST_IN_TRACES", most_in_svg)
    case, requests = load_case("utility"), []
    page.context.set_offline(True)
    page.on("request", requests.append)
    page.set_content("<div></div>")
    page.add_script_tag(content=get_plotlyjs())
    x, y = page.evaluate(DRAW, network_map(case, case, Solver(case).detailed("traditional")).to_json())
    page.mouse.move(x, y)
    page.wait_for_selector(".hovertext")
    page.mouse.click(x, y)
    assert picked(case, page.wait_for_function("window.clicked").json_value()) == ("branch", "Hildrsund line 2")
    assert not requests and not page.locator(".no-webgl").count()
