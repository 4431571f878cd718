"""Which steps found multiples in a line."""


def steps_against_multiples(figures: dict[str, object]) -> list[str]:
    """Which of "SRME" and "Radon" changed the line, by the ``figures`` that either or both recorded."""
    ran = {
        "SRME": figures.get("srme_applied") or figures.get("peg_legs_removed"),
        "Radon": figures.get("radon_applied"),
    }
    return [name for name in ran if ran[name]]
