from django.urls import include, path

from gaitweb import health
from gaitweb.monitoring.views import metrics

handler400 = "gaitweb.api.unavailable.bad_request"
handler500 = "gaitweb.api.unavailable.server_error"

urlpatterns = [
    path("healthz", health.alive),
    path("readyz", health.ready),
    path("metrics", metrics),
    path("api/v1/", include("uploads.urls")),
    path("api/v1/", include("gaitweb.api.urls")),
    path("", include("gaitweb.api.oauth.urls")),
    path("", include("gaitweb.api.fhir.urls")),
    path("", include("frontend.urls")),
]
