"""A valve's fields, as forms. They read what was typed; the service decides what is valid."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.forms.models import fields_for_model

from frontend.own_fields.forms import OwnFieldsForm
from frontend.register.demand_field import DemandCasesField
from valves.judging import judge_of
from valves.kinds import is_for_another_kind
from valves.models import Equipment, Site, Valve
from valves.models.register_fields import OPTIONAL_SECTIONS, Section
from valves.models.valves import PRESSURE_UNITS, REGISTER_FIELDS
from valves.orifices import read_size

#: The names of the fields in each part of the form.
SECTIONS: dict[str, list[str]] = {section.value: [] for section in Section}
for _name, _declared in REGISTER_FIELDS.items():
    SECTIONS[_declared.section].append(_name)
VALVE_FIELDS = list(REGISTER_FIELDS)
ITEM_FIELDS = ("name", "mawp", "mawp_unit", "damage_class", "loss")
#: Bond, Beech and Gould's Table 1, in short: people, business, assets, environment, reputation.
CONSEQUENCES = {
    "1 Catastrophic": ("Several killed or disabled", "Much production lost", "Over £5M", "Massive", "International"),
    "2 Severe": ("One killed or disabled", "Some production lost", "£1M to £5M", "Major", "National"),
    "3 Major": ("Serious injury or illness", "Part of the plant stops", "£100k to £1M", "Local", "Considerable"),
    "4 Marginal": ("Minor injury or illness", "A short upset", "£10k to £100k", "Minor", "Minor"),
    "5 Negligible": ("Slight injury or illness", "Hardly any upset", "Under £10k", "Slight", "Slight"),
}  # fmt: skip


def valve_fields(names: Sequence[str], blank: str) -> dict[str, forms.Field]:
    """`blank` is what an empty choice means."""
    fields = dict(fields_for_model(Valve, [name for name in names if name != "unit"]))
    fields["unit"] = forms.CharField(label="Process unit", max_length=100, required=False)
    return name_blanks({name: fields[name] for name in names}, blank)


def statutory_rule_field(site: Site, blank: str, stored: str = "") -> forms.ChoiceField:
    """A rule that is stored but that the policy has lost is still offered, so that saving does not drop it unseen."""
    rules = {stored: stored} | judge_of(site).statutory_rules() | {"": blank}
    choices = sorted(rules.items(), key=lambda rule: bool(rule[0]))
    return forms.ChoiceField(
        choices=choices, required=False, help_text=REGISTER_FIELDS["statutory_rule"].field.help_text
    )


def name_blanks(fields: dict[str, Any], blank: str) -> dict[str, forms.Field]:
    for field in fields.values():
        if isinstance(field, forms.NullBooleanField):
            field.widget.choices = [("unknown", blank), ("true", "Yes"), ("false", "No")]
        elif isinstance(field, forms.ChoiceField) and not field.required:
            choices: Any = field.choices
            field.choices = [("", blank), *(choice for choice in choices if choice[0] != "")]
    return fields


class SectionedForm(OwnFieldsForm):
    reason = forms.CharField(
        label="Reason for the change", max_length=2000, required=False, help_text="Kept in the change log."
    )
    consequences = CONSEQUENCES

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for title, names in SECTIONS.items():
            if fields := [self[name] for name in names if name in self.fields]:
                yield title, fields

    def folded_sections(self) -> list[str]:
        """Those for another kind of device start closed, and so does an optional one with nothing entered in it."""
        kind = self["kind"].value() if "kind" in self.fields else None
        from_the_size = read_size(self.initial.get("size", ""))._asdict()
        folded = []
        for title, controls in self.sections():
            is_blank = all(control.value() in (None, "", from_the_size.get(control.name)) for control in controls)
            if is_for_another_kind(title, kind) or (is_blank and title in OPTIONAL_SECTIONS):
                folded.append(title)
        return folded


class ValveForm(SectionedForm):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, site: Site, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields.update(valve_fields(VALVE_FIELDS, "Not known"))
        self.fields["statutory_rule"] = statutory_rule_field(site, "None", self.initial.get("statutory_rule", ""))
        own_units = {name: self.fields[name] for name in PRESSURE_UNITS.values() if name != "pressure_unit"}
        name_blanks(own_units, "As the set pressure")


class ItemForm(forms.Form):
    id = forms.IntegerField(widget=forms.HiddenInput, required=False)
    demand_cases = DemandCasesField(required=False)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields.update(name_blanks(dict(fields_for_model(Equipment, ITEM_FIELDS)), "Not known"))
        name_blanks({"mawp_unit": self.fields["mawp_unit"]}, "As the set pressure")

    def plain_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*ITEM_FIELDS, "DELETE") if name in self.fields]


ItemFormSet = forms.formset_factory(ItemForm, extra=1, can_delete=True, can_delete_extra=False, max_num=50)
