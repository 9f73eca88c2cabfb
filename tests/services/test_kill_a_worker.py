import hashlib
import pickle
import time
import zlib

from tests.live import wait_for
from tests.services.company import VALVES
from valves.importing.loading import FEW_ROWS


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


def progress_reports(company):
    return set(company.installation.folder.glob("progress/*.djcache"))


def message_in(progress_report):
    with progress_report.open("rb") as file:
        pickle.load(file)  # when it expires
        return pickle.loads(zlib.decompress(file.read()))[2]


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


def test_a_large_import_killed_in_its_rehearsal_and_again_under_the_lock_is_loaded_whole_and_once(company):
    pk, loaded = staged_import(company, "LARGE", FEW_ROWS + 1), "valves_valve WHERE tag LIKE 'LARGE-%'"

    def kill_once_it_is_at_its_rows(start, *, holding_the_lock):
        earlier = progress_reports(company)

        def is_there():
            at_its_rows = any(message_in(each).startswith("Row") for each in progress_reports(company) - earlier)
            return at_its_rows and company.is_writing() == holding_the_lock and company.running("import")

        _, job = company.catch(start, is_there)
        company.kill_bulk_worker()
        assert company.count(loaded) == 0
        return job

    job = kill_once_it_is_at_its_rows(lambda: company.post("engineer", f"imports/{pk}/accept/"), holding_the_lock=False)
    kill_once_it_is_at_its_rows(lambda: None, holding_the_lock=True)
    company.settle()
    assert company.job(job) == ("done", 3)
    assert company.count(loaded) == FEW_ROWS + 1
    assert company.count("valves_changerecord WHERE branch IS NOT NULL AND action = 'created'") == FEW_ROWS + 1


def test_a_job_that_is_only_slow_inside_its_write_is_left_to_its_worker(company):
    worker, job = catch_importing(company, staged_import(company, "SLOW", 300))
    time.sleep(2)  # several sweeps
    assert company.job(job) == ("running", 1)
    worker.resume()
    company.settle()
    assert company.job(job) == ("done", 1)


def test_a_report_whose_worker_is_killed_is_issued_once(company):
    before, earlier = company.count("reports_report"), progress_reports(company)
    _, job = company.catch(
        lambda: company.post("engineer", "reports/", file_format="xlsx"),
        lambda: progress_reports(company) - earlier and company.running("report"),
    )
    company.kill_bulk_worker()
    company.settle()
    assert company.job(job) == ("done", 2)
    assert company.count("reports_report") == before + 1
    report = company.get(f"jobs/{job}/")["result"]["report"]
    content = company.request("engineer", "GET", f"reports/{report}/file/").content
    assert hashlib.sha256(content).hexdigest() == company.get(f"reports/{report}/")["sha256"]
