"""What the government says of a source, where that differs from any one model's figure."""

from hazard_core.base.text import T

_NANKAI = T(
    "The government gives the Nankai Trough two ranges for 30 years (September 2025): 60% to over "
    "90%, or 20% to 50% by another method."
)


def government_notes(source_name: str) -> list[str]:
    return [_NANKAI] if source_name.startswith("Nankai Trough") else []
