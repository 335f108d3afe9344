"""The password, the code, and the clock of a session."""

from urllib.parse import quote, urlencode

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import redirect, render, resolve_url
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from frontend.forms import refusals_on
from frontend.signin.forms import CodeForm, SignInForm, with_retry_after
from frontend.views.staff import posted
from gaitweb.clinic import first_run
from gaitweb.clinic.models import User
from gaitweb.signin import passwords, sessions, two_factor
from gaitweb.signin.middleware import polled

# Django refuses a much longer redirect, and gunicorn a much longer request.
MAX_NEXT_LENGTH = 2000


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def password(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        return HttpResponseRedirect(destination(request))
    if first_run.is_due():
        return render(request, "frontend/accounts/not_set_up.html")
    form = SignInForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            user = passwords.check(request, form.cleaned_data["username"], form.cleaned_data["password"])
            if two_factor.device_id(user) is None:
                return enter(request, user, "a password", destination(request))
            sessions.await_code(request, user)
            return _step("login_code", request)
    context = {"form": form, "next": destination(request), "ended": "ended" in request.GET}
    return with_retry_after(render(request, "registration/login.html", context), form)


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def code(request: HttpRequest) -> HttpResponse:
    user = sessions.awaited(request)
    if user is None:
        if request.method == "POST" and not request.user.is_authenticated:
            messages.error(request, "The time for the code ran out. Sign in again.")
        return _step("login", request)
    form = CodeForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            device_id, recovered = two_factor.verify(user, form.cleaned_data["code"], passwords.client_address(request))
            if recovered:
                left = f"You used a recovery code, and have {user.recovery_codes.count()} left."
                messages.success(request, f"{left} If your phone is lost, move to another on your account's page.")
            how = "a password and a recovery code" if recovered else "a password and an app's code"
            return enter(request, user, how, destination(request), device_id)
    return with_retry_after(render(request, "frontend/signin/code.html", {"form": form, "account": user}), form)


@polled
@require_http_methods(["GET", "HEAD", "POST"])
def session(request: HttpRequest) -> JsonResponse:
    """A GET asks how long is left. A POST also says that someone is there."""
    return JsonResponse(sessions.standing(request))


def enter(request: HttpRequest, user: User, how: str, to: str, device_id: int | None = None) -> HttpResponse:
    sessions.sign_in(request, user, how, device_id)
    response = HttpResponseRedirect(to)
    passwords.remember_browser(request, response, user)
    return response


def destination(request: HttpRequest) -> str:
    """Where the user was going, if that is on this server."""
    wanted = request.POST.get("next") or request.GET.get("next", "")
    is_ours = (
        wanted.startswith("/")
        and len(quote(wanted)) < MAX_NEXT_LENGTH
        and url_has_allowed_host_and_scheme(wanted, None)
    )
    return wanted if is_ours else resolve_url(settings.LOGIN_REDIRECT_URL)


def _step(name: str, request: HttpRequest) -> HttpResponse:
    return redirect(f"{reverse(name)}?{urlencode({'next': destination(request)})}")
