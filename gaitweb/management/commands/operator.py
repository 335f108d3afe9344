from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandParser
from django.db import Error as DatabaseError
from django.db import transaction

from gaitweb.clinic import accounts, first_run, operators
from gaitweb.clinic.models import User
from gaitweb.embedded.errors import StartError


class Command(BaseCommand):
    help = "Says who may use /operations/. The role gives no access to any site or patient."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        actions.add_parser("list", help="print each operator's address")
        grant = actions.add_parser("grant", help="make an account an operator")
        grant.add_argument("email")
        grant.add_argument("--create", action="store_true", help="make the account, at no site, if there is none")
        actions.add_parser("revoke", help="take the role away, and leave the account").add_argument("email")

    def handle(self, *args: Any, **options: Any) -> str:
        try:
            with transaction.atomic():
                match options["action"]:
                    case "grant":
                        return _grant(options["email"], create=options["create"])
                    case "revoke":
                        return _revoke(options["email"])
                    case _:
                        return _list()
        except DatabaseError as error:
            raise StartError("The database does not answer. Start Gaitweb, and name its folder with --data.") from error


def _list() -> str:
    emails = User.objects.filter(is_operator=True).order_by("email").values_list("email", flat=True)
    return "\n".join(emails) or "There is no operator. `gaitweb operator grant EMAIL` makes one."


def _grant(email: str, *, create: bool) -> str:
    if user := User.objects.filter(email__iexact=email).first():
        changed = operators.set_role(user, is_operator=True)
        return f"{user.email} is {'now' if changed else 'already'} an operator."
    if first_run.is_due():
        raise StartError("There is no account yet. `gaitweb setuplink` makes the first, which is an operator.")
    if not create:
        raise StartError("No account has this address. Check it, or add --create to make one that is at no site.")
    user = User(email=email)
    user.set_unusable_password()
    try:
        user.full_clean()
    except ValidationError as error:
        raise StartError("This is not an email address. Give one such as name@example.org.") from error
    user.save()
    operators.set_role(user, is_operator=True)
    return (
        f"{email} is now an operator. They choose a password at this link, which works once, "
        f"for {settings.PASSWORD_RESET_TIMEOUT // 3600} hours.\n\n  {accounts.reset_link(user)}"
    )


def _revoke(email: str) -> str:
    user = User.objects.filter(email__iexact=email).first()
    if user is None or not operators.set_role(user, is_operator=False):
        raise StartError("No operator has this address. `gaitweb operator list` shows those there are.")
    return f"{user.email} is no longer an operator."
