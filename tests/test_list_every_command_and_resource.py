import pkgutil
import re

from drf_spectacular.generators import SchemaGenerator

from config import commands
from tests.live import ROOT

REFERENCE = (ROOT / "docs/api.md").read_text(encoding="utf-8")


def test_the_reference_names_every_resource_of_the_api_and_no_other():
    served = {path.split("/")[3] for path in SchemaGenerator().get_schema(public=True)["paths"]}
    first_cells = "".join(re.findall(r"^\| (`[^|]+)", REFERENCE, re.MULTILINE))
    assert set(re.findall(r"`([a-z-]+)/`", first_cells)) == served


def test_the_reference_names_every_command():
    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    assert [name for name in names if not re.search(rf"`{name}[ `]", REFERENCE)] == []
