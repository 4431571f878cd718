include: "workflow/rules/helpers/common.smk"
include: "workflow/rules/helpers/results.smk"
include: "workflow/rules/helpers/folder.smk"


# One file for each stage and each side branch, in the order of src/vtiflow/_pipeline/stages.py.
for rule_file in RULE_FILES:

    include: f"workflow/rules/{rule_file}.smk"


rule all:
    default_target: not HOSTED
    input:
        TARGETS,
