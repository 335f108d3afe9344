from django.urls import include, path

from frontend.views import docks, site_admin, site_figures

_of_a_site = [
    path("", site_admin.page, name="site"),
    path("edit/", site_admin.edit, name="edit_site"),
    path("invitations/new/", site_admin.invite, name="invite"),
    path("invitations/<uuid:invitation_id>/resend/", site_admin.resend_invitation, name="resend_invitation"),
    path("invitations/<uuid:invitation_id>/revoke/", site_admin.revoke_invitation, name="revoke_invitation"),
    path("staff/<uuid:user_id>/role/", site_admin.set_role, name="set_role"),
    path("staff/<uuid:user_id>/remove/", site_admin.remove_staff, name="remove_staff"),
    path("tokens/new/", site_admin.issue_token, name="issue_token"),
    path("tokens/<uuid:device_id>/revoke/", site_admin.revoke_token, name="revoke_token"),
    path("docks/<uuid:device_id>/", docks.page, name="dock"),
    path("docks/<uuid:device_id>/calibrate/", docks.calibrate, name="calibrate_dock"),
    path("docks/<uuid:device_id>/sensors/<int:sensor_id>/forget/", docks.forget, name="forget_sensor"),
]

urlpatterns = [
    path("sites/", site_figures.page, name="sites"),
    path("sites/patients/", site_figures.patients, name="site_patients"),
    path("sites/failures/", site_figures.failures, name="site_failures"),
    path("sites/backlog/", site_figures.backlog, name="site_backlog"),
    path("sites/new/", site_admin.add, name="add_site"),
    path("sites/<uuid:site_id>/", include(_of_a_site)),
]
