import json


def test_a_list_is_compared_kept_and_answered_with_a_schedule(installation, tmp_path):
    register, plans, out = tmp_path / "register.csv", tmp_path / "IP24.csv", tmp_path / "schedule.csv"
    register.write_text(
        "tag,external_id,plan_id,installed,current_interval_months\nA,101,71,2025-04-03,24\nB,102,72,2025-04-03,24\n"
    )
    plans.write_text("Equipment;Scheduled start date\n000101;03.04.2027\n000102;04.04.2027\n000103;01.02.2028\n")
    installation.run("load", register)

    asked = installation.run("reconcile", plans, check=False)
    assert (asked.returncode, asked.stdout) == (1, "")
    assert "--date-order dmy or mdy" in asked.stderr
    done = installation.run("reconcile", plans, "--date-order", "dmy", "--format", "json", "--dry-run")
    assert [list(row.items())[:5] for row in json.loads(done.stdout)] == [
        [
            ("tag", "B"),
            ("external_id", "102"),
            ("ours", "2027-04-03"),
            ("theirs", "2027-04-04"),
            ("finding", "later_there"),
        ],
        [
            ("tag", None),
            ("external_id", "000103"),
            ("ours", None),
            ("theirs", "2028-02-01"),
            ("finding", "missing_here"),
        ],
    ]
    assert "Later there: 1." in done.stderr
    assert "no list" in installation.run("export", "schedule", "--out", out, "--only-differing", check=False).stderr

    as_csv = installation.run("reconcile", plans, "--date-order", "dmy", "--format", "csv").stdout
    assert as_csv.startswith("tag,external_id,ours,theirs,finding,plan_id,order,note\nB,102,2027-04-03,2027-04-04,")
    installation.run("export", "schedule", "--out", out, "--only-differing", "--layout", "maximo")
    assert out.read_text(encoding="utf-8-sig").splitlines()[1:] == ["72,102,2027-04-03,24,MONTHS"]
