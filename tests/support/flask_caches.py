"""Each test has an application of its own. These caches spare it compiling the same templates and routes again."""

from flask import Flask
from jinja2 import BytecodeCache
from werkzeug.routing import Rule


class _Templates(BytecodeCache):
    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._code[bucket.key, bucket.checksum] = bucket.code


def share_compiled_code():
    Flask.jinja_options = {**Flask.jinja_options, "bytecode_cache": _Templates()}
    compile_builder, builders = Rule._compile_builder, {}

    # Werkzeug writes two functions for each route, which take most of the time of making an application.
    def builder_for(rule, append_unknown=True):
        key = (rule.rule, rule.subdomain, rule.host, repr(rule.defaults), append_unknown)
        if key not in builders:
            builders[key] = compile_builder(rule, append_unknown)
        return builders[key]

    Rule._compile_builder = builder_for
