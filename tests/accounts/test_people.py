import os
import re
import subprocess
import sys
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import ApiToken, Invitation, User

ACCOUNT = {"username": "tech", "password1": "tensile-661", "password2": "tensile-661"}
RIGHT = {"username": "manager", "password": "a long password"}


@pytest.fixture
def admin(django_user_model):
    client = Client()
    client.force_login(django_user_model.objects.create_superuser("admin"))
    return client


def link_in(response):
    return re.search(r'id="link">http://testserver([^<]+)', response.text)[1]


def test_an_invitation_works_once_and_gives_its_role(admin, project, client):
    link = link_in(admin.post("/people/", {"name": "Night shift", "project": project.pk, "role": "viewer"}))
    assert link.split("/")[2] not in str(Invitation.objects.values().get())
    assert "already exists" in client.post(link, {**ACCOUNT, "username": "Manager"}).text
    assert client.post(link, ACCOUNT).url == "/"
    assert project.memberships.get(user__username="tech").role == "viewer"
    assert Client().post(link, {**ACCOUNT, "username": "second"}).status_code == 404


def test_an_expired_or_withdrawn_link_is_dead(admin, client):
    first, second = (link_in(admin.post("/people/", {"name": name, "role": "editor"})) for name in "ab")
    Invitation.objects.filter(name="a").update(expires_at=timezone.now())
    admin.post(f"/people/invitations/{Invitation.objects.get(name='b').pk}/withdraw/")
    assert [client.get(link).status_code for link in (first, second)] == [404, 404]


def test_failed_sign_ins_are_throttled_until_a_reset(admin, manager, pages):
    visitor = Client()
    for _ in range(5):
        visitor.post("/sign-in/", {**RIGHT, "password": "wrong"})
    blocked = visitor.post("/sign-in/", RIGHT)
    assert (blocked.status_code, blocked["Retry-After"]) == (429, "600")

    link = link_in(admin.post(f"/people/{manager.pk}/", {"action": "reset"}))
    visitor.post(link, {"new_password1": "tensile-661", "new_password2": "tensile-661"})
    assert Client().post("/sign-in/", {**RIGHT, "password": "tensile-661"}).status_code == 302
    assert pages.get("/").url.startswith("/sign-in/")


def test_a_deactivated_account_loses_its_session_and_its_tokens(admin, manager, pages, api):
    admin.post(f"/people/{manager.pk}/", {"action": "deactivate"})
    assert (pages.get("/").status_code, api.get("/api/v1/projects/").status_code) == (302, 401)
    admin.post(f"/people/{manager.pk}/", {"action": "activate"})
    assert api.get("/api/v1/projects/").status_code == 200


def test_an_administrator_cannot_remove_themselves(admin):
    admin.post(f"/people/{User.objects.get().pk}/", {"action": "demote"})
    assert User.objects.get().is_superuser


def test_a_token_expires(pages, api):
    pages.post("/account/tokens/", {"name": "short", "days": 2, "read_only": "on"})
    token = ApiToken.objects.get(name="short")
    assert (token.read_only, (token.expires_at - timezone.now()).days) == (True, 1)
    ApiToken.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert api.get("/api/v1/projects/").status_code == 401


def test_a_manager_sets_roles_and_the_last_one_stays(pages, project, outsider):
    url = f"/projects/{project.pk}/members/"
    assert "needs a manager" in pages.post(url, {"username": "manager", "remove": ""}, follow=True).text
    pages.post(url, {"username": "outsider", "role": "manager"})
    assert pages.post(url, {"username": "manager", "remove": ""}).url == "/"
    assert [one.user for one in project.memberships.all()] == [outsider]


def test_pages_forbid_inline_and_foreign_scripts(pages):
    policy = pages.get("/")["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "script-src" not in policy


def test_the_team_set_up_passes_djangos_deployment_check(tmp_path):
    team = {"STRIATION_URL": "https://fatigue.example.org", "STRIATION_DATA_DIR": str(tmp_path)}
    env = {**os.environ, **team, "DJANGO_SETTINGS_MODULE": "config.settings"}
    command = [sys.executable, "-m", "config", "manage", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
