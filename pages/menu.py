"""The pages, in the order of the menu."""

from pages import (
    bayesian,
    blocks,
    briefing,
    check,
    data,
    hazard_map,
    history,
    network,
    observed,
    outlook,
    report,
    site,
)

PAGES = tuple(
    module.PAGE
    for module in (
        site,
        hazard_map,
        blocks,
        network,
        outlook,
        history,
        observed,
        bayesian,
        check,
        data,
        report,
        briefing,
    )
)
