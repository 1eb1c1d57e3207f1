from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.views import members, people, sign_in, tokens

urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<str:key>/", sign_in.setup, name="setup"),
    path("invitation/<str:key>/", sign_in.accept_invitation, name="invitation"),
    path("people/", people.people_page, name="people"),
    path("people/<uuid:pk>/", people.change_account, name="account-change"),
    path("people/invitations/<uuid:pk>/withdraw/", people.withdraw, name="invitation-withdraw"),
    path("people/lab/", people.save_lab, name="lab"),
    path("projects/<uuid:pk>/members/", members.members_page, name="project-members"),
    path("account/password/", people.ChangePassword.as_view(), name="password"),
    path("account/tokens/", tokens.token_list, name="tokens"),
    path("account/tokens/<uuid:pk>/revoke/", tokens.revoke, name="token-revoke"),
]
