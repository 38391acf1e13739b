"""The kinds of rule that a scenario may hold."""

from typing import Annotated, get_args

from pydantic import BaseModel, Field

from habitat.catchment.rules import AddBarrier, RemoveBarrier
from habitat.coast.rules import Access, Climate
from habitat.works import HabitatWorks
from hydraulics.rules.kinds import WaterRule

Rule = Annotated[WaterRule | HabitatWorks | AddBarrier | RemoveBarrier | Climate | Access, Field(discriminator="kind")]

RULES: dict[str, type[BaseModel]] = {
    get_args(rule.model_fields["kind"].annotation)[0]: rule for rule in get_args(get_args(Rule)[0])
}
WATER_KINDS = tuple(kind for kind, rule in RULES.items() if issubclass(rule, WaterRule))
BARRIER_KINDS = ("barrier", "remove_barrier")
