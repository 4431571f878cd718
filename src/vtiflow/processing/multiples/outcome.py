"""Which steps found multiples in a line."""


def steps_against_multiples(figures: dict[str, object]) -> list[str]:
    """Which of "SRME" and "Radon" changed the line, by the ``figures`` that either or both recorded."""
    ran = {
        "SRME": figures.get("srme_applied") or figures.get("peg_legs_removed"),
        "Radon": figures.get("radon_applied"),
    }
    return [name for name in ran if ran[name]]


def may_hold_multiples(figures: dict[str, object], is_marine: bool) -> bool:
    """Whether a step found multiples, some of which are always left; or none looked for them, at sea."""
    return bool(steps_against_multiples(figures)) or (is_marine and "srme_trial_correlation" not in figures)
