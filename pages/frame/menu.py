"""Every page. `navigation.py` arranges them in the header."""

from pages.blocks import page as blocks
from pages.briefing import page as briefing
from pages.data import page as data
from pages.evidence import bayesian, check, history, observed, outlook, overview, simplified
from pages.facilities import page as facilities
from pages.facilities import sheets
from pages.hazard_map import page as hazard_map
from pages.network import page as network
from pages.report import page as report
from pages.report import situation
from pages.scenario import page as scenario
from pages.site import page as site
from pages.story import page as story

PAGES = tuple(
    module.PAGE
    for module in (
        site,
        hazard_map,
        blocks,
        scenario,
        network,
        overview,
        outlook,
        history,
        observed,
        bayesian,
        check,
        simplified,
        facilities,
        sheets,
        data,
        report,
        situation,
        briefing,
        story,
    )
)
