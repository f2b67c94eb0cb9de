"""Importing this does, once, the work that every forked server would repeat. Only their parent imports it."""

import gc
from importlib import import_module
from tempfile import TemporaryDirectory

from server import tablet
from server.app import create_app
from server.languages import catalogue
from server.tablet.routes import current_release
from server.workflow.upgrading import open_folder
from survey_forms.i18n import LANGUAGES
from tests.support.caches import share_compiled_code
from tests.support.precompiled import serve_precompiled

for module in ("server.demo.installing", "server.lan.hosting", "server.serving"):
    import_module(module)
for language in LANGUAGES:
    catalogue(language)
for asset in current_release().values():
    assert asset.brotli

tablet.blueprint.before_request(serve_precompiled)
share_compiled_code()
with TemporaryDirectory() as folder, open_folder(folder) as store:
    templates = create_app(store).jinja_env
    for name in templates.list_templates():
        templates.get_template(name)

# Or each child's first collection would visit, and so copy, all that it inherits.
gc.freeze()
