"""Settings. Everything that differs between installations comes from the environment."""
# ruff: noqa: F403

from config.settings.base import *
from config.settings.jobs import *
from config.settings.security import *
from config.settings.web import *
