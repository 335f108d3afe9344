"""`sessions/`, `patients/` and `patients/{id}/` are routed by `uploads.urls`, which adds the methods that write."""

from django.urls import path
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from gaitweb.api.feed.views import Changes
from gaitweb.api.home import urls as home
from gaitweb.api.measurements import metrics, parts, sessions, trends
from gaitweb.api.record import urls as record

app_name = "api"

_JSON_FIRST = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]

urlpatterns = [
    path("sessions/<uuid:id>/", sessions.SessionDetail.as_view(), name="session"),
    path("sessions/<uuid:id>/strides/", parts.StrideList.as_view(), name="strides"),
    path("sessions/<uuid:id>/steps/", parts.StepList.as_view(), name="steps"),
    path("sessions/<uuid:id>/bouts/", parts.BoutList.as_view(), name="bouts"),
    path("sessions/<uuid:id>/turns/", parts.TurnList.as_view(), name="turns"),
    path("sessions/<uuid:id>/freezing/", parts.FreezeList.as_view(), name="freezing"),
    path("sessions/<uuid:id>/profiles/", parts.ProfileList.as_view(), name="profiles"),
    path("sessions/<uuid:id>/angles/", parts.AngleList.as_view(), name="angles"),
    path("patients/<uuid:id>/trends/", trends.TrendList.as_view(), name="trends"),
    path("findings/", sessions.FindingList.as_view(), name="findings"),
    path("metrics/", metrics.MetricList.as_view(), name="metrics"),
    path("changes/", Changes.as_view(), name="changes"),
    *record.urlpatterns,
    *home.urlpatterns,
    path("schema/", SpectacularAPIView.as_view(renderer_classes=_JSON_FIRST), name="schema"),
    # The split view has no inline script, which a content security policy would block.
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
]
