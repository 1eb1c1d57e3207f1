import re

import pytest

from accounts.models import ApiToken, User
from accounts.services import setup_path

NEW = {"username": "admin", "password1": "tensile-661", "password2": "tensile-661"}


@pytest.mark.django_db
def test_the_setup_link_works_once(client):
    link = setup_path()
    assert client.post("/setup/guess/", NEW).status_code == 404
    assert link not in client.get("/sign-in/").text
    assert client.post(link, NEW).url == "/"
    assert User.objects.get().is_superuser
    assert client.post(link, {**NEW, "username": "second"}).status_code == 404


def test_it_rejects_a_wrong_password(client, manager):
    assert client.post("/sign-in/", {"username": "manager", "password": "wrong"}).status_code == 200
    assert client.post("/sign-in/", {"username": "manager", "password": "a long password"}).status_code == 302


def test_a_token_is_shown_once_and_can_be_revoked(pages):
    secret = re.search(r"stn_[\w-]+", pages.post("/account/tokens/", {"name": "LIMS"}).text)[0]
    assert secret not in pages.get("/account/tokens/").text
    assert secret not in str(ApiToken.objects.values().get())
    header = {"HTTP_AUTHORIZATION": f"Bearer {secret}"}
    assert pages.get("/api/v1/projects/", **header).status_code == 200
    pages.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert pages.get("/api/v1/projects/", **header).status_code == 401
