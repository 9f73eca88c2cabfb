import json

from config.output import print_rows


def test_the_budget_is_printed_and_a_shortfall_is_named(installation, tmp_path):
    register = tmp_path / "register.csv"
    register.write_text(
        "tag,installed,current_interval_months,set_pressure,pressure_unit,consequence,demand_cases,status\n"
        "A,2024-03-01,24,10,barg,5,fire,\nB,2024-03-01,24,10,barg,4,blocked_outlet,\n"
        "C,2024-03-01,12,,,,,\nD,2024-03-01,24,10,barg,4,fire,retired\n"
    )
    installation.run("load", register)
    done = installation.run("budget", "--tests-per-year", "2.4", "--format", "json")
    assert {row["tag"]: row["interval_months"] for row in json.loads(done.stdout)} == {"A": 30, "B": 12, "C": 12}
    short = installation.run("budget", "--money-per-year", "1000", "--format", "csv")
    assert short.stdout.startswith("tag,unit,in_force_months,recommended_months,interval_months,")
    assert "exceed the budget by 833.33" in short.stderr


def test_a_budget_that_is_no_amount_is_named(installation):
    done = installation.run("budget", "--tests-per-year", "nan", check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert "'nan' is not a number" in done.stderr


def test_a_table_gives_money_in_whole_figures(capsys):
    print_rows([{"loss": 31138.4}, {"loss": 999.7}, {"loss": 0.01234}], "table", ["loss"])
    assert capsys.readouterr().out.split() == ["loss", "31138", "1000", "0.0123"]
