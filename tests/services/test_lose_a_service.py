import time

import psutil

from tests.live import wait_for


def catch_fleet_run(company):
    return company.catch(
        lambda: company.post("engineer", "jobs/"), lambda: not company.is_writing() and company.running("assess")
    )


def test_tests_are_logged_while_redis_is_down_and_assessed_once_it_starts_empty(on_services):
    company, redis = on_services, on_services.compose.redis
    with company.logging_tests():
        worker, _ = catch_fleet_run(company)
        redis.kill()
        worker.resume()
        test = company.new_test()
        time.sleep(1)
        assert company.count("analyses_job WHERE status = 'queued'") > 0
    company.post("technician", "events/", **test)
    assert not company.is_assessed(test)
    assert company.compose.healthy("web")
    assert not company.compose.healthy("redis")
    redis.start()
    wait_for(lambda: company.is_assessed(test), "the assessment")


def test_logging_a_test_does_not_wait_for_a_redis_that_hangs(on_services):
    """Redis takes the connection and never answers, and the test is acknowledged before any attempt has timed out."""
    company, log = on_services, on_services.installation.folder / "web.out"
    redis, timed_out = psutil.Process(company.compose.redis.process.pid), log.read_text().count("The broker took no")
    redis.suspend()
    try:
        company.post("technician", "events/", **company.new_test())
        assert log.read_text().count("The broker took no") == timed_out
        wait_for(lambda: log.read_text().count("The broker took no") > timed_out, "the warning on stdout")
    finally:
        redis.resume()


def test_dropped_database_connections_lose_nothing(on_services):
    company = on_services
    with company.logging_tests():
        worker, part = catch_fleet_run(company)
        company.compose.postgres.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'valvebook'"
        )
        worker.resume()
    company.settle()
    assert company.job(part) == ("done", 2)
    assert worker.is_running()


def test_a_database_that_crashes_is_reported_and_loses_nothing(on_services):
    company, postgres = on_services, on_services.compose.postgres
    with company.logging_tests():
        worker, _ = catch_fleet_run(company)
        postgres.crash()
        try:
            worker.resume()
            assert not company.compose.healthy("web")
            assert company.request("engineer", "GET", "valves/").status_code == 503
        finally:
            postgres.start()
    assert all(process.poll() is None for name, process in company.compose.processes.items() if name != "migrate")


def test_messages_do_not_pile_up_while_no_worker_takes_them(on_services):
    company, compose = on_services, on_services.compose
    assert compose.stop("worker-quick") == 0
    try:
        compose.redis.client.delete("quick")
        for _ in range(3):
            company.post("technician", "events/", **company.new_test())
        time.sleep(1)
        sent = compose.redis.client.llen("quick")
        time.sleep(2)  # several sweeps
        assert 3 <= compose.redis.client.llen("quick") == sent <= 6
        assert not compose.healthy("worker-quick")

        _, part = catch_fleet_run(company)
        company.kill_bulk_worker()
        wait_for(lambda: company.job(part) == ("done", 2), "the sweep, which needs no quick worker")
    finally:
        compose.start("worker-quick")


def test_killing_serve_outright_loses_nothing_and_leaves_nothing_running(on_one_machine):
    company = on_one_machine
    with company.logging_tests():
        worker, _ = catch_fleet_run(company)
        children = psutil.Process(company.server.process.pid).children(recursive=True)
        company.server.process.kill()
        company.server.process.wait()
        worker.resume()
        wait_for(lambda: not any(map(still_runs, children)), "the workers to end")
        company.start()


def still_runs(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
