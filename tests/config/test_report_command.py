import hashlib
import re

import pytest

from config.cli import main
from config.commands import report
from tests.pdfs import prints, text_of
from tests.plant import add_test, add_valve


@pytest.fixture
def run(db, tmp_path, monkeypatch, capsys):
    """The command in this process, on the test's database."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "open_database", lambda: None)
    return lambda *arguments: (main(["report", *map(str, arguments)]), capsys.readouterr().err)


def test_with_no_server_it_writes_a_report_whose_anchor_verify_accepts(installation, tmp_path):
    register, out = tmp_path / "register.csv", tmp_path / "audit.PDF"
    register.write_text("tag,set_pressure,pressure_unit,consequence,installed\nPSV-7,10,barg,3,2020-01-01\n")
    installation.run("load", register)
    printed = installation.run("report", "--out", out).stdout
    assert hashlib.sha256(out.read_bytes()).hexdigest() in printed
    assert prints(out.read_bytes(), "PSV-7")
    anchor = re.search("Hashofthatentry([0-9a-f]{64})", text_of(out.read_bytes()).replace(" ", ""))[1]
    assert "Nothing was altered" in installation.run("verify", "--anchor", anchor).stdout


def test_options_choose_the_site_unit_valve_and_test(site, other_site, run, tmp_path):
    test = add_test(add_valve(site, unit="Crude"), 1)
    for options in (["--unit", "crude", "--dossiers"], ["--valve", "psv-1"], ["--valve", "PSV-1", "--test", test.date]):
        assert run("--site", "north works", "--out", "out.pdf", *options)[0] == 0
        assert prints((tmp_path / "out.pdf").read_bytes(), site.reports.first().reference)
    assert [str(report) for report in site.reports.order_by("pk")] == [
        "Audit report with dossiers: North works, Crude",
        "Valve dossier: PSV-1",
        f"Test certificate: PSV-1, {test.date}",
    ]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--out", "a.docx"], "must end in .pdf or .xlsx"),
        (["--out", "nowhere/a.pdf"], "there is no folder nowhere"),
        (["--out", "a.pdf", "--unit", "Moon"], "no unit named 'Moon'. It has: Crude"),
        (["--out", "a.pdf", "--valve", "PSV-9"], "no valve tagged 'PSV-9'"),
        (["--out", "a.pdf", "--test", "2020-01-01"], "--test needs --valve"),
        (["--out", "a.pdf", "--valve", "PSV-1", "--test", "2020-01-01"], "has no test on 2020-01-01"),
        (["--out", "a.xlsx", "--valve", "PSV-1"], "only as PDF"),
        (["--out", "a.pdf", "--as-of", "2199-01-01"], "after today"),
    ],
)
def test_bad_options_are_named_and_nothing_is_issued(site, run, options, said):
    add_valve(site, unit="Crude")
    code, complaint = run(*options)
    assert code == 1
    assert said in complaint
    assert not site.reports.exists()


def test_several_sites_need_naming(site, other_site, run):
    assert "choose a site with --site; the sites are: North works, South works" in run("--out", "a.pdf")[1]


def test_no_site_is_nothing_to_report(run):
    assert "load a register first" in run("--out", "a.pdf")[1]
