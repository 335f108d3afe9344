"""What must hold after the faults. Each function yields what does not."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory

import analysis
from faults.clients import Sending
from faults.walks import Walk, sha256_of
from gaitweb.jobs.models import Job
from gaitweb.results import store
from gaitweb.results.models import Analysis, Session
from gaitweb.results.reports import STRIDE_FIELDS, storable
from uploads.analysis_job import SERVER_FAULT
from uploads.live.models import Chunk, Stream
from uploads.tus.models import Upload


def violations(sendings: Sequence[Sending], poison: Sending) -> Iterator[str]:
    sessions = {str(session.pk): session for session in Session.objects.all()}
    for sending in sendings:
        yield from (f"{sending} {wrong}." for wrong in _of_answers(sending))
        if not sending.session:
            yield f"{sending} was never acknowledged: {sending.gave_up or 'its client is still trying'}."
        elif not (session := sessions.pop(sending.session, None)):
            yield f"{sending} was acknowledged, and has no session of its own."
        else:
            outcome = _of_failure(session) if sending is poison else _of_result(session, sending.walk)
            yield from (f"{sending} {wrong}." for wrong in (*outcome, *_of_files(session, sending)))
    if sessions:
        yield f"Sessions that no client was told of: {len(sessions)}."
    yield from _left_over(poison)


def _of_answers(sending: Sending) -> Iterator[str]:
    # A tus client that has lost an answer may be told that its offset is out of date.
    for heard in set(sending.heard):
        if heard.status == HTTPStatus.SERVICE_UNAVAILABLE:
            if not heard.retry_after_s:
                yield "got a 503 without Retry-After"
        elif heard.status and heard.status >= HTTPStatus.BAD_REQUEST and (heard.status, sending.way) != (409, "tus"):
            yield f"got a {heard.status}"


def _of_failure(session: Session) -> Iterator[str]:
    if (session.status, session.error_code) != (Session.Status.FAILED, SERVER_FAULT) or not session.error:
        yield f"kills its worker, and is {session.status} in place of a stated failure"


def _of_result(session: Session, walk: Walk) -> Iterator[str]:
    if session.status != Session.Status.DONE or not session.analysis:
        yield f"has no result: it is {session.status} {session.error_code}".strip()
        return
    # A live walk that falls silent for long is rightly analysed twice: as far as it had come, and whole.
    if (count := session.analyses.filter(inputs__files=session.analysis.inputs["files"]).count()) != 1:
        yield f"has {count} analyses"
    if not _equals(session.analysis, _undisturbed(walk)):
        yield "has another result than an undisturbed analysis gives"


def _undisturbed(walk: Walk) -> analysis.Report:
    with TemporaryDirectory() as folder:
        for placement, content in walk.files.items():
            Path(folder, f"{placement}.csv").write_bytes(content)
        return analysis.analyze(analysis.read(folder))


def _equals(stored: Analysis, report: analysis.Report) -> bool:
    values = {(each.key, each.side): storable(each.value) for each in report.metrics}
    return (
        bool(report.strides)
        and list(stored.strides.values(*STRIDE_FIELDS)) == [storable(asdict(stride)) for stride in report.strides]
        and {(each.key, each.side): each.value for each in stored.measures.all()} == values
    )


def _of_files(session: Session, sending: Sending) -> Iterator[str]:
    stored = list(session.files.values_list("sha256", flat=True))
    for sha256 in stored:
        try:
            store.open_checked(sha256).close()
        except (OSError, store.DamagedFileError) as error:
            yield f"has a file that cannot be read back ({type(error).__name__})"
    # The server writes a live walk's files itself.
    sent = [sending.walk.zipped()] if sending.way == "tus" else sending.walk.files.values()
    if len(stored) != len(sent) or (sending.way != "live" and Counter(stored) != Counter(map(sha256_of, sent))):
        yield "has other files than were sent"


def _left_over(poison: Sending) -> Iterator[str]:
    failed = Job.objects.filter(status=Job.Status.FAILED)
    left = {
        "Jobs that are queued or running": Job.objects.filter(finished_at=None).count(),
        "Other jobs that failed": sum(job.arguments.get("session_id") != poison.session for job in failed),
        # One without a byte is left by a client that never heard its address, and expires.
        "Half-finished resumable uploads": Upload.objects.filter(session=None, offset_bytes__gt=0).count(),
        "Open live streams": Stream.objects.filter(closed=False).count(),
        "Live chunks outside any session": Chunk.objects.count(),
    }
    yield from (f"{what}: {count}." for what, count in left.items() if count)
