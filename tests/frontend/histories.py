from tests.clinic_fixtures import make_report
from tests.frontend.pages import on_day


def walk_daily(make_session, speeds_m_s, first_day=1, findings=(), **details):
    """A walk a day. A stride takes a second, so its length is the speed. Alerts are made once, from them all."""
    reports = [make_report(speed, 1, stride_count=4, findings=findings) for speed in speeds_m_s]
    return [
        make_session(report, recorded_at=on_day(day), announce=report is reports[-1], **details)
        for day, report in enumerate(reports, first_day)
    ]
