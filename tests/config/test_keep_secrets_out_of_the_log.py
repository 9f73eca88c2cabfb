import pytest


@pytest.mark.parametrize("path", ["/calendar/hush.ics", "/setup/hush/", "/password/1/hush/extra/"])
def test_a_failed_request_is_logged_without_the_secret_in_its_path(db, client, caplog, path):
    assert client.get(path).status_code == 404
    assert caplog.messages == [f"Not Found: /{path.split('/')[1]}/..."]
