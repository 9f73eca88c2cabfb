"""Every figure that the ranking, the budget and the search for savings need, as arrays for a whole site."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import orjson
from numpy.typing import NDArray

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.budget.options import Options

Texts = NDArray[np.object_]


@dataclass(frozen=True)
class Figures:
    """One row for each assessed valve in service, in order of id. NaN stands where a valve has no such figure."""

    valve_id: Ints
    assessment_id: Ints
    is_shutdown: Flags
    #: A complete relief valve. No other has a loss.
    weighed: Flags
    months_in_force: Floats
    recommended_months: Floats
    proposed_months: Floats
    #: An approver has seen today's recommendation, and chosen the interval in force.
    settled: Flags

    # At the interval in force.
    open_loss: Floats
    leak_loss: Floats
    # The fields of `Drivers`, for each of those.
    open_driver: Texts
    open_assumed: Texts
    leak_driver: Texts
    leak_assumed: Texts

    # The fields of `Options`.
    option_months: Floats
    option_loss: Floats
    test_cost: Floats
    #: The part of `option_loss` that is from failing to open.
    option_open_loss: Floats

    limited_by: Texts
    #: What would be recommended without that limit, with its group's own rate, and with a milder demand case.
    months_by_next_limit: Floats
    months_with_site_rate: Floats
    months_with_milder_case: Floats
    #: Its valve type and severity, with a space between.
    group: Texts

    @property
    def options(self) -> Options:
        return Options(self.option_months, self.option_loss, self.test_cost)

    @property
    def loss(self) -> Floats:
        """All that is known at the interval in force."""
        return self.open_loss + np.nan_to_num(self.leak_loss)

    @classmethod
    def joined(cls, parts: Sequence["Figures"]) -> "Figures":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def of(self, valve_ids: Ints) -> "Figures":
        rows = np.isin(self.valve_id, valve_ids)
        return self if rows.all() else Figures(*(getattr(self, each.name)[rows] for each in fields(self)))

    def packed(self) -> bytes:
        """NumPy would pickle the text, so that goes in as JSON."""
        arrays = {}
        for each in fields(self):
            values = getattr(self, each.name)
            arrays[each.name] = np.array(orjson.dumps(values.tolist())) if each.type is Texts else values
        file = io.BytesIO()
        np.savez_compressed(file, allow_pickle=False, **arrays)
        return file.getvalue()

    @classmethod
    def unpacked(cls, content: bytes) -> "Figures":
        arrays = dict(np.load(io.BytesIO(content), allow_pickle=False))
        for each in fields(cls):
            if each.type is Texts:
                arrays[each.name] = np.array(orjson.loads(arrays[each.name].item()), dtype=object)
        return cls(**arrays)
