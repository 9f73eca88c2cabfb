import json


def test_each_valve_goes_in_the_last_window_on_or_before_its_due_date(installation, tmp_path):
    register = tmp_path / "register.csv"
    register.write_text(
        "tag,installed,current_interval_months,testable_in_service,status\n"
        "A,2024-03-01,24,,\nB,2024-02-28,24,yes,\nC,2024-01-01,12,,\nD,,,,\nE,2024-03-01,24,,retired\n"
    )
    installation.run("load", register)
    done = installation.run(
        "plan", "--window", "2026-03-01", "2027-01-01", "--window", "2025-06-01", "--format", "json"
    )
    assert [(row["tag"], row["due"], row["window"]) for row in json.loads(done.stdout)] == [
        ("A", "2026-03-01", "2026-03-01"),
        ("B", "2026-02-28", "2025-06-01"),
        ("C", "2025-01-01", None),
        ("D", None, None),
    ]
    assert "No window fits 2 of 4 valves" in done.stderr
    as_csv = installation.run("plan", "--window", "2026-03-01", "--format", "csv").stdout
    assert as_csv.startswith("tag,due,window,site,state,note\nA,2026-03-01,2026-03-01,")


def test_a_window_that_is_no_date_is_named(installation):
    done = installation.run("plan", "--window", "2026-02-30", check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert "'2026-02-30' is not a date" in done.stderr
