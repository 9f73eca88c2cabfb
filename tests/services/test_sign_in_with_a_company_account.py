from urllib.parse import parse_qs, urlsplit

import pytest
from oidc_provider_mock import run_server_in_thread

from tests.live import Installation, free_port
from tests.services.company import PASSWORD, session

_PEOPLE = f"""
from valves.access import Actor
from valves.choices import Role
from valves.services import people, sites
people.create_first_administrator("owner@example.com", "{PASSWORD}")
site = sites.create_site(Actor.system(), "North works")
for name in ("added", "unverified"):
    people.add_person(Actor.system(), site, f"{{name}}@example.com", Role.VIEWER)
"""


def configured(folder, issuer):
    client = {"VALVEBOOK_OIDC_CLIENT_ID": "valvebook", "VALVEBOOK_OIDC_CLIENT_SECRET": "a secret for tests"}
    return Installation(folder, VALVEBOOK_OIDC_ISSUER=issuer, no_proxy="127.0.0.1", **client)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        with run_server_in_thread(require_nonce=True) as provider:
            issuer = f"http://127.0.0.1:{provider.server_port}"
            installation = configured(tmp_path_factory.mktemp("oidc"), issuer)
            installation.python(_PEOPLE)
            with installation.serving("--web-only") as server:
                server.issuer = issuer
                yield server


def sign_in(server, subject, browser=None, **claims):
    browser = browser or session()
    browser.put(f"{server.issuer}/users/{subject}", json=claims).raise_for_status()
    at_provider = browser.get(f"{server.url}/oidc/start/?next=/valves/", allow_redirects=False).headers["Location"]
    assert parse_qs(urlsplit(at_provider).query)["code_challenge_method"] == ["S256"]
    return browser.post(at_provider, {"sub": subject})


def test_a_new_person_is_signed_in_with_no_role(server):
    assert 'href="/oidc/start/' in session().get(f"{server.url}/sign-in/").text
    page = sign_in(server, "new", email="new@example.com")
    assert (page.url, page.status_code) == (f"{server.url}/valves/", 403)
    assert "You have no role at any site yet" in page.text
    assert server.installation.count("auth_user WHERE username = 'new@example.com' AND NOT is_superuser") == 1


def test_a_person_added_ahead_keeps_their_role_even_after_their_address_changes(server):
    for email in ("Added@example.com", "renamed@example.com"):
        page = sign_in(server, "added", email=email, email_verified=True)
        assert (page.status_code, "added@example.com" in page.text) == (200, True)
    successor = sign_in(server, "successor", email="added@example.com", email_verified=True)
    assert "already belongs to an account" in successor.text
    server.installation.run("verify")


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"email": "owner@example.com", "email_verified": True}, "already belongs to an account"),
        ({"email": "unverified@example.com"}, "already belongs to an account"),
        ({"name": "No address"}, "did not send the claim"),
    ],
)
def test_a_name_alone_gives_nobody_an_existing_account(server, claims, cause):
    browser = session()
    assert cause in sign_in(server, "stranger", browser, **claims).text
    assert "/sign-in/" in browser.get(server.url).url


def test_the_providers_answer_works_once(server):
    browser = session()
    callback = sign_in(server, "again", browser, email="again@example.com").history[1].url
    assert "used already" in browser.get(callback).text
    assert "You are not signed in" in session().get(callback).text


def test_passwords_still_work_while_the_provider_is_down(tmp_path):
    installation = configured(tmp_path, f"http://127.0.0.1:{free_port()}")
    installation.python(f"from valves.services.people import *\ncreate_first_administrator('owner', '{PASSWORD}')")
    with installation.serving("--web-only") as server, session() as browser:
        assert browser.get(f"{server.url}/oidc/start/").status_code == 502
        browser.get(f"{server.url}/sign-in/")
        form = {"username": "owner", "password": PASSWORD, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        assert browser.post(f"{server.url}/sign-in/", form, allow_redirects=False).status_code == 302
