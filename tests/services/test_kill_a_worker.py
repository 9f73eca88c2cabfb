import hashlib
import time

from tests.live import wait_for
from tests.services.company import VALVES


def staged_import(company, prefix, rows):
    lines = "".join(f"{prefix}-{number},10,barg,2\n" for number in range(rows))
    files = {"files": ("register.csv", f"tag,set_pressure,pressure_unit,consequence\n{lines}")}
    pk = company.request("engineer", "POST", "imports/", files=files).json()["id"]
    wait_for(lambda: company.get(f"imports/{pk}/")["state"] == "ready", "the preview")
    company.settle()
    return pk


def catch_importing(company, pk):
    return company.catch(
        lambda: company.post("engineer", f"imports/{pk}/accept/"),
        lambda: company.is_writing() and company.running("import"),
    )


def test_a_fleet_run_whose_worker_is_killed_assesses_each_valve_once(company):
    policy = company.new_policy()
    made = f"analyses_assessment WHERE policy_id = {policy}"
    _, part = company.catch(
        lambda: company.post("approver", f"policies/{policy}/approve/"),
        lambda: company.count(made) and company.is_writing() and company.running("assess"),
    )
    assert company.count(made) < VALVES
    company.kill_bulk_worker()
    company.settle()
    assert company.job(part) == ("done", 2)
    assert company.count(made) == company.count("valves_valve")


def test_an_import_whose_worker_is_killed_while_writing_is_loaded_whole_and_once(company):
    pk = staged_import(company, "KILLED", 500)
    _, job = catch_importing(company, pk)
    company.kill_bulk_worker()
    assert company.count("valves_valve WHERE tag LIKE 'KILLED-%'") == 0
    company.settle()
    assert company.job(job) == ("done", 2)
    assert company.get(f"imports/{pk}/")["state"] == "loaded"
    assert company.count("valves_valve WHERE tag LIKE 'KILLED-%'") == 500


def test_a_job_that_is_only_slow_inside_its_write_is_left_to_its_worker(company):
    worker, job = catch_importing(company, staged_import(company, "SLOW", 300))
    time.sleep(2)  # several sweeps
    assert company.job(job) == ("running", 1)
    worker.resume()
    company.settle()
    assert company.job(job) == ("done", 1)


def test_a_report_whose_worker_is_killed_is_issued_once(company):
    def progress_reports():
        return set(company.installation.folder.glob("progress/*.djcache"))

    before, earlier = company.count("reports_report"), progress_reports()
    _, job = company.catch(
        lambda: company.post("engineer", "reports/", file_format="xlsx"),
        lambda: progress_reports() - earlier and company.running("report"),
    )
    company.kill_bulk_worker()
    company.settle()
    assert company.job(job) == ("done", 2)
    assert company.count("reports_report") == before + 1
    report = company.get(f"jobs/{job}/")["result"]["report"]
    content = company.request("engineer", "GET", f"reports/{report}/file/").content
    assert hashlib.sha256(content).hexdigest() == company.get(f"reports/{report}/")["sha256"]
