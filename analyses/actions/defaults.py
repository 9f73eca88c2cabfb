"""Who owns a new action and when it is due, until an engineer says otherwise."""

import datetime
from functools import cached_property

from analyses.actions.models import ActionSettings, Trigger
from valves.choices import Role
from valves.models import Membership, Site

#: The owner at a site that has no people yet, as when files are loaded from the command line.
NO_ENGINEER_YET = "Site engineer"


def settings_of(site: Site) -> ActionSettings:
    return ActionSettings.objects.filter(site=site).first() or ActionSettings(site=site)


class Defaults:
    def __init__(self, site: Site) -> None:
        self.site, self.today, self.settings = site, site.today(), settings_of(site)

    @cached_property
    def owner(self) -> str:
        """The site's choice. Or else its first engineer, approver or administrator, in that order."""
        if self.settings.owner:
            return self.settings.owner
        members = Membership.objects.filter(site=self.site, role__gte=Role.ENGINEER, user__is_active=True)
        first = members.select_related("user").order_by("role", "pk").first()
        return first.user.get_username() if first else NO_ENGINEER_YET

    @property
    def history_ends(self) -> datetime.date:
        """An event before this day is history."""
        return self.today - datetime.timedelta(days=self.settings.history_days)

    def due(self, trigger: str) -> datetime.date:
        if trigger == Trigger.NOT_PROTECTING:
            return self.today
        if trigger in (Trigger.DANGEROUS, Trigger.REPEATED_FAILURE, Trigger.LEFT_HIGH):
            return self.today + datetime.timedelta(days=self.settings.dangerous_days)
        return self.today + datetime.timedelta(days=self.settings.defect_days)
