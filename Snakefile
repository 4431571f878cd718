include: "workflow/rules/common.smk"
include: "workflow/rules/synthetic.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/time_processing.smk"
include: "workflow/rules/multiples.smk"
include: "workflow/rules/dip_stacks.smk"
include: "workflow/rules/horizons.smk"
include: "workflow/rules/diffraction.smk"
include: "workflow/rules/anisotropy.smk"
include: "workflow/rules/interval_velocity.smk"
include: "workflow/rules/tomography.smk"
include: "workflow/rules/migration.smk"
include: "workflow/rules/wells.smk"
include: "workflow/rules/report.smk"


rule all:
    input:
        reached_targets,
    default_target: True
