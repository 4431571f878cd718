# The inputs and outputs of the rules that run the steps of time processing.

from vtiflow._pipeline import flow_rules

FLOW_RULES = flow_rules(CASE.time_processing, INPUTS.state)
CLEAN = {"line": work("time_processing/clean.npy"), "survey": work("time_processing/survey.npz")}
PREPARED = {"velocity_picks": True, "sonics": any(well.sonic for well in INPUTS.wells)} | dict(INPUTS)


def given_to(flow_rule):
    """Inputs: the user's files that the rule's steps read, and the lines that earlier rules have kept."""
    earlier = FLOW_RULES[: FLOW_RULES.index(flow_rule)]
    return {
        **{
            f"given_{key}": work(f"prepare/{name}.npz")
            for key, name in flow_rule.reads.items()
            if PREPARED[name]
        },
        "lines": [work(f"time_processing/{each.name}") for each in earlier[-1:]],
    }


def flow_after(flow_rule):
    """The file that holds the plans of the rule's steps, and of all before them."""
    return work(f"time_processing/{'flow' if flow_rule is FLOW_RULES[-1] else flow_rule.name}.npz")
