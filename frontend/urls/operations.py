from django.urls import path

from frontend.views import operations

urlpatterns = [
    path("operations/", operations.page, name="operations"),
    path("operations/jobs/<int:job_id>/retry/", operations.retry, name="retry_job"),
    path("operations/jobs/up-to/<int:job_id>/retry/", operations.retry_all, name="retry_jobs"),
]
