"""Property tests of damaged input, which may be refused, but not always."""

import inspect

from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError


def read_or_refused(*strategies, least, examples=100):
    """Like ``given``. An example may raise ``InputError``, but at ``least`` this share must pass the test."""

    def decorate(test):
        parameters = list(inspect.signature(test).parameters.values())

        def run(**fixtures):
            outcomes = []

            @settings(derandomize=True, deadline=None, max_examples=examples, database=None)
            @given(st.tuples(*strategies))
            def each(drawn):
                try:
                    test(*fixtures.values(), *drawn)
                except InputError:
                    outcomes.append(False)
                else:
                    outcomes.append(True)

            each()
            assert sum(outcomes) >= least * len(outcomes), f"{sum(outcomes)} of {len(outcomes)} were read"

        run.__signature__ = inspect.Signature(parameters[: -len(strategies)])
        return run

    return decorate
