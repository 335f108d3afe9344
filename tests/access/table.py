"""The words in which `tables/` says who may do what.

Each file there has `ROWS`, and may have `furnish(clinic)`, which adds what its rows need to each of the two clinics.

    get("patient", STAFF)
    post("assign", CLINICIANS, {"assignee": the.clinician})
    get("api:patients", READERS, blind=OTHER_READERS)

A route goes by its name, or by its pattern if it has none. `the.session` is the id of the clinic's `session`. A path's
`<session_id>` is `the.session` unless `path={"session_id": ...}` says otherwise. Any value, or the whole of `data`, may
be a function of the clinic. Each `the.…` is also tried with the other clinic's, which must neither show nor change.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

ADMIN, CLINICIAN, READ_ONLY = {"admin"}, {"clinician"}, {"read-only"}
DOCK, APP, PHONE = {"dock"}, {"app"}, {"phone"}
# OAuth clients with that one scope.
RESULTS, IDENTITY, RAW = {"results:read"}, {"identity:read"}, {"raw:read"}
UPLOAD, PATIENTS_WRITE = {"upload"}, {"patients:write"}
FULL_CLIENT = {"every scope"}
NEIGHBOURS_PHONE = {"another patient's phone"}
OTHER_ADMIN, OTHER_DOCK, OTHER_APP = {"another site's admin"}, {"another site's dock"}, {"another site's app"}
OTHER_CLIENT = {"another site's client"}  # with every scope
ANONYMOUS, REMOVED, REVOKED = {"anonymous"}, {"removed member"}, {"revoked token"}
OPERATOR = {"operator at no site"}

NOBODY = set()
CLINICIANS = ADMIN | CLINICIAN
STAFF = CLINICIANS | READ_ONLY
OTHER_STAFF = OTHER_ADMIN | REMOVED | OPERATOR
SIGNED_IN = STAFF | OTHER_STAFF
READERS, OTHER_READERS = APP | RESULTS | FULL_CLIENT, OTHER_APP | OTHER_CLIENT
UPLOADERS, OTHER_UPLOADERS = DOCK | PHONE | UPLOAD | FULL_CLIENT, NEIGHBOURS_PHONE | OTHER_DOCK | OTHER_CLIENT
OWN_TOKENS = READERS | UPLOADERS | IDENTITY | RAW | PATIENTS_WRITE
TOKENS = OWN_TOKENS | OTHER_READERS | OTHER_UPLOADERS
EVERYONE = SIGNED_IN | TOKENS | ANONYMOUS | REVOKED

# These must not learn a name, a record number or free text.
WITHOUT_IDENTITY = RESULTS | RAW | UPLOAD | PATIENTS_WRITE


@dataclass(frozen=True)
class Ref:
    name: str


class _Refs:
    def __getattr__(self, name):
        return Ref(name)


the = _Refs()


@dataclass(frozen=True)
class Row:
    method: str
    route: str
    may: set[str]  # They succeed. Everyone else is refused, unless `blind`.
    data: object = None  # The query of a GET. Else a form, bytes, or under /api/ JSON unless `form`.
    blind: set[str] = field(default_factory=set)  # They get an answer, which shows and changes nothing of the patient.
    path: dict = field(default_factory=dict)
    query: dict = field(default_factory=dict)
    headers: dict = field(default_factory=dict)
    form: bool = False
    before: Callable | None = None  # Puts the clinic in the state in which the request makes sense.
    status: int | None = None  # Of success, if that is neither a 2xx nor, after a form, a redirect.
    personal: bool = True  # It concerns the patient, so success must be audited and not be cacheable.
    changes: bool | None = None  # Success writes to the database. By default, for every method but GET and HEAD.
    secret: bool = False  # What is sent is itself the right, so who sends it does not matter.
    own: bool = False  # It is the caller's own, so without a role they are told that it has ended, and not refused.
    tombstones: bool = False  # It tells the site that a patient has left the ids of what went.
    history: bool = False  # A site keeps this much of a patient who has moved away: their id, and no more.
    any_method: bool = False  # The view answers the methods that have no row as it does those that have.


get, head, options = (partial(Row, method) for method in ("GET", "HEAD", "OPTIONS"))
post, put, patch, delete = (partial(Row, method) for method in ("POST", "PUT", "PATCH", "DELETE"))


def form(route, may, data=None, **more):
    """A page, and the form that it takes."""
    shared = {name: value for name, value in more.items() if name not in ("status", "changes")}
    return get(route, may, **shared), post(route, may, data, **more)
