"""Each test has a database and an application of its own. These caches spare it compiling the same code again."""

from flask import Flask
from jinja2 import BytecodeCache
from sqlalchemy import event
from werkzeug.routing import Rule

from server.store import database


def share_compiled_code():
    _share_statements()
    _share_routes()
    Flask.jinja_options = {**Flask.jinja_options, "bytecode_cache": _Templates()}


def _share_statements():
    create_engine, statements, dialects = database.create_engine, {}, {}

    def create_sharing(url, **options):
        engine = create_engine(url, execution_options={"compiled_cache": statements}, **options)
        # The dialect object is part of each statement's key, so all use the first that a connection has set up.
        engine.dialect = dialects.get(engine.name, engine.dialect)
        event.listen(engine, "connect", lambda *_: dialects.setdefault(engine.name, engine.dialect))
        return engine

    database.create_engine = create_sharing


def _share_routes():
    """Werkzeug compiles two functions for each route: 60 of the 70 ms that making an application takes."""
    compile_builder, builders = Rule._compile_builder, {}

    def builder_for(rule, append_unknown=True):
        key = (rule.rule, rule.subdomain, rule.host, repr(rule.defaults), append_unknown)
        if key not in builders:
            builders[key] = compile_builder(rule, append_unknown)
        return builders[key]

    Rule._compile_builder = builder_for


class _Templates(BytecodeCache):
    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._code[bucket.key, bucket.checksum] = bucket.code
