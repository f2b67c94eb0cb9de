"""The bundle in a real Brython."""

import pytest

from server.tablet.bundle import read_modules


def test_every_module_loads_without_the_standard_library(brython):
    names = list(read_modules())
    assert brython.run("from client.platform.extension import load_questions\nreturn await load_questions()")
    loaded = brython.run("return [__import__(name, {}, {}, ['__name__']).__name__ for name in names]", names=names)
    assert loaded == names
    assert brython.missing_files == []


def test_the_standard_library_is_really_absent(brython):
    with pytest.raises(AssertionError, match="No module named 'json'"):
        brython.run("import json")
    brython.missing_files.clear()


@pytest.mark.parametrize("failure", ["1 / 0", "await aio.sleep(0); 1 / 0"])
def test_an_error_can_be_raised_again_after_an_await(brython, failure):
    raised = brython.run(f"""
        async def fail():
            {failure}

        async def pass_on():
            try:
                await fail()
            except Exception:
                from survey_forms import i18n
                raise

        try:
            await pass_on()
        except Exception as error:
            return type(error).__name__
    """)
    assert raised == "ZeroDivisionError"


def test_a_long_day_of_saves_does_not_fill_the_stack(brython):
    rounds = brython.run("""
        done, finished = [], aio.Future()
        channel = window.MessageChannel.new()

        async def save():
            await window.Promise.resolve()
            done.append(1)
            if len(done) == 3000:
                finished.set_result(len(done))
            else:
                channel.port2.postMessage(0)

        def edit():
            aio.run(save())

        channel.port1.onmessage = lambda event: edit()
        channel.port2.postMessage(0)
        window.setTimeout(lambda: finished.set_result(len(done)), 30000)
        return await finished
    """)
    assert rounds == 3000
