"""The Dash callbacks. All run in the browser, and hand over to the modules in `assets/js`."""

import json

from dash import ALL, Dash, Input, Output

from pages.frame.scripts import module_address


def add_callbacks(app: Dash, prefix: str) -> None:
    main = json.dumps(module_address(prefix))
    app.clientside_callback(
        f"() => {{ import({main}).then(() => window.hazard.start()); }}", Input("ready", "data")
    )
    app.clientside_callback(
        "(request) => window.hazard.buildPage(request)",
        Output("shell", "children"),
        Output("spec", "data"),
        Input("route", "data"),
        prevent_initial_call=True,
    )
    for function, trigger in (
        ("pageBuilt", Input("spec", "data")),
        ("controlsChanged", Input({"control": ALL, "key": ALL}, "value")),
    ):
        app.clientside_callback(
            f"(value) => {{ window.hazard.{function}(value); }}", trigger, prevent_initial_call=True
        )
