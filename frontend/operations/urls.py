from django.conf import settings
from django.urls import path

from frontend.operations import system

urlpatterns = [path("system/", system.system, name="system")]

if settings.VALVEBOOK_OIDC_ISSUER:
    from frontend.operations import company

    urlpatterns += [
        path("oidc/start/", company.Start.as_view(), name="oidc_authentication_init"),
        path("oidc/callback/", company.Callback.as_view(), name="oidc_authentication_callback"),
    ]
