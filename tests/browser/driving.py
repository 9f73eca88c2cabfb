"""Steps that browser tests share."""

from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

PASSWORD = "a long enough phrase"
#: Each rule has one impact, so the lesser rules need not run. Only the faults are sent back: the whole result is large.
_SERIOUS_VIOLATIONS = """async () => {
    const lesser = axe._audit.rules.filter(rule => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(lesser.map(rule => [rule.id, {enabled: false}]));
    const {violations} = await axe.run({rules, resultTypes: ["violations"]});
    return violations
        .filter(found => ["serious", "critical"].includes(found.impact))
        .map(found => `${found.id} at ${found.nodes[0].html.slice(0, 150)}`);
}"""
PHONE = {"width": 390, "height": 844}
#: What does not fit the window's width. A table may scroll inside its own box.
MISFITS = """() => {
    const width = document.documentElement.clientWidth, found = [];
    if (document.documentElement.scrollWidth > width) {
        const scrolls = box => box && (getComputedStyle(box).overflowX != "visible" || scrolls(box.parentElement));
        const sticksOut = box => box.getBoundingClientRect().right > width + 1 && !scrolls(box.parentElement);
        const first = [...document.body.querySelectorAll("*")].find(sticksOut);
        found.push(`it scrolls sideways, at ${first?.outerHTML.slice(0, 150)}`);
    }
    if (document.querySelector(".topbar [type=search]")?.offsetWidth < 150) found.push("the search box is too narrow");
    return found;
}"""


def watch(page):
    complaints = []

    def on_request(request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.hostname != "127.0.0.1":
            complaints.append(f"{page.url} asked for {request.url}")

    page.on("request", on_request)
    page.on("pageerror", lambda error: complaints.append(f"{page.url}: {error}"))
    page.on("console", lambda message: message.type == "error" and complaints.append(f"{page.url}: {message.text}"))
    return complaints


def serious_violations(page):
    """The accessibility faults that axe rates as serious or critical."""
    page.evaluate(AXE_SCRIPT)
    return page.evaluate(_SERIOUS_VIOLATIONS)


def sign_in(page, server, username, password=None):
    page.goto("about:blank")  # a page that refreshes itself would be sent to sign in too, and swap the form's cookie
    page.context.clear_cookies()
    page.goto(f"{server.url}/sign-in/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password or getattr(server, "password", PASSWORD))
    page.get_by_role("button", name="Sign in", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("What needs attention")


def create_administrator(page, server):
    """Follow the one-time link that a first start prints. This also creates the site, and signs in."""
    page.goto(server.printed(r"(\S+/setup/\S+)"))
    page.get_by_label("Username").fill("administrator")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    page.get_by_label("Site name").fill("North works")
    page.get_by_role("button", name="Save and sign in").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("What needs attention")
