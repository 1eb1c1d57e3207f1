from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.views import sign_in, tokens

urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<str:key>/", sign_in.setup, name="setup"),
    path("account/tokens/", tokens.token_list, name="tokens"),
    path("account/tokens/<uuid:pk>/revoke/", tokens.revoke, name="token-revoke"),
]
