"""The names that a function sees without binding them. `trimming.js` decides by module, so these have their own."""


class Base:
    def defined_in(self):
        return __class__.__name__

    def from_a_closure(self):
        return (lambda: __class__.__name__)()


class Derived(Base):
    pass


def outer():
    held = 1

    def inner():
        own = held
        return [own, sorted(locals())]

    return inner()


def scopes():
    return [Derived().defined_in(), Derived().from_a_closure(), outer()]
