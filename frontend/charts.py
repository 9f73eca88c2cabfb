"""What every chart shares. A figure is a plain dict in Plotly's format, drawn by the `chart` tag."""

import html
from typing import Any

Figure = dict[str, Any]
BLUE, GREEN, AMBER, RED, GREY, PURPLE = "#1f5f99", "#1e7a4c", "#a86400", "#b3261e", "#8793a1", "#6a4c9c"
PALE_GREEN, PALE_AMBER, PALE_RED = "#e3f3e9", "#fdf1d8", "#fbe4e2"
SERIES = [BLUE, AMBER, GREEN, PURPLE, "#12808c", RED, GREY, "#8c5a3c"]


def plain(text: object) -> str:
    """Users' text, as Plotly must be given it so that it is shown as typed and never read as markup."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, "gridcolor": "#e9edf1", "zeroline": False, **options}


def log_axis(title: str, **options: Any) -> dict[str, Any]:
    return axis(title, type="log", exponentformat="power", **options)


def figure(
    data: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], height: int = 300, **layout: Any
) -> Figure:
    common = {
        "height": height,
        "margin": {"l": 10, "r": 16, "t": 12, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#263340"},
        "colorway": SERIES,
        "showlegend": len(data) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "plot_bgcolor": "#fff",
    }
    return {"data": data, "layout": common | {"xaxis": x, "yaxis": y} | layout}
