"""What pages of other areas need to know of field rounds."""

from django import template

from analyses.rounds.check_settings import settings_in_force
from analyses.rounds.due import check_date_of
from frontend.rounds.app import module_url

register = template.Library()
register.simple_tag(module_url, name="field_module")
register.simple_tag(check_date_of, name="check_date")
register.simple_tag(settings_in_force, name="check_settings")
