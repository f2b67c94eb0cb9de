"""The page that explains an error."""

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException

from survey_forms.i18n import N_, _

# A title, and advice for when the error brings no explanation of its own.
_ERRORS = {
    403: (N_("This page is for supervisors"), N_("Sign in with a supervisor's account to open it.")),
    404: (N_("There is no such page"), N_("The address may be mistyped, or what it named may be gone.")),
    413: (N_("That is too large"), N_("Nothing was stored. A table may take 10 MB, and a photo or a scan 40 MB.")),
    429: (N_("Too many attempts"), N_("Wait a few minutes, then try again.")),
}
_REFUSED = (N_("That could not be done"), N_("Nothing was changed. Go back and try again."))
_FAILED = (N_("Something went wrong on the server"), N_("Try again. If it goes on, the server's log has the cause."))


def error_page(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    title, advice = _ERRORS.get(status, _FAILED if status >= 500 else _REFUSED)
    if isinstance(error, CSRFError):
        message = _("The form had expired, so nothing was changed. Go back, reload the page and send it again.")
    elif error.description and error.description != type(error).description:
        message = error.description
    else:
        message = _(advice)
    page = render_template(
        "review/error.html",
        title=_(title),
        message=message,
        status=status,
        home=url_for("review.portfolio.index" if request.path.startswith("/review/") else "front.welcome"),
        # Asking who is signed in needs the database, which may be what failed.
        anonymous=status >= 500,
    )
    return page, status, error.get_headers()
