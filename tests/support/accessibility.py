"""What every screen must satisfy, whatever it shows."""

import json

from axe_playwright_python.sync_playwright import Axe

# Only the violations leave the page: the whole report takes longer to carry than to make.
_VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(report => JSON.stringify(report.violations))"


def assert_accessible(page):
    """No serious axe violation, and no sideways scrolling."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    serious = [
        f"{violation['id']}: {node['html'][:200]}\n{node['failureSummary']}"
        for violation in json.loads(page.evaluate(_VIOLATIONS))
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
    assert not serious, f"{page.url}\n" + "\n".join(serious)
    excess = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    assert excess <= 0, f"{page.url} scrolls {excess} px sideways"
