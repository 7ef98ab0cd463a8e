"""The settings of the network page. Each assumption is a setting of the same name."""

from hazard_core.network.assumptions import Assumptions


class NetworkSettings(Assumptions):
    @property
    def assumptions(self) -> Assumptions:
        return Assumptions.model_construct(
            **{k: getattr(self, k) for k in Assumptions.model_fields}
        )
