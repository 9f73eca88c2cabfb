from tests.access.route import Route
from valves.choices import Role

ROUTES = [Route("system", Role.ADMINISTRATOR)]
