"""What the recommendations rest on: assumptions, the policy and the methods."""

from collections import Counter
from itertools import groupby

from analyses.methods.fleet import METHOD_VERSION
from analyses.methods.fleet.notes import ASSUMPTIONS
from analyses.methods.fleet.policy import SiteRate
from analyses.methods.fleet.policy_document import ORIGINS, Figure, figures, rate_text
from analyses.methods.fleet.policy_entries import CHECK_THE_LAW, StatutoryRule
from analyses.methods.fleet.policy_entries import Entry as PolicyEntry
from analyses.methods.text import words
from analyses.models import PolicyVersion
from analyses.reports.content import shutdown_valves
from analyses.reports.content.listings import ASSUMPTION_NUMBERS
from analyses.reports.content.provenance import COMPETENT_PERSON, UNCHECKED_DEFAULTS
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Bullets, Cell, Facts, Heading, Highlighted, Paragraph
from analyses.reports.wording import reasons_for, setting_text

_METHODS = {
    "What a test found": (
        "The as-found pressure is divided by its target: the cold differential test pressure on the bench where there "
        "is one, otherwise the set pressure. Failing to open and lifting high are dangerous. A test keeps the target "
        "and band that it was judged by."
    ),
    "Inspection grade": (
        "Thorough passes after long enough runs raise a valve from grade 0 to 3, and a dangerous failure lowers it. "
        "Grade and consequence rating give a longest interval. The table is from [1]; the rules for changing grade are "
        "Valvebook's reading of that paper."
    ),
    "Failure to open": (
        "A Weibull life by valve type and service, updated by each test as in API RP 581 and [1], gives the "
        "probability of failure to open on demand (POFOD) at the end of an interval."
    ),
    "Risk": (
        "The likelihood is POFOD times the frequency of demands that would rupture the protected equipment. It is "
        "compared with the tolerability limits for the consequence rating [1]. Between those limits, risk must be as "
        "low as reasonably practicable (ALARP): the interval is shortened until the cost of more tests is grossly "
        "disproportionate to the risk removed."
    ),
    "Average PFD": (
        "The probability of failure on demand (PFD), averaged over many test cycles, comes from a six-state Markov "
        "model of operation, isolation, test, repair and reinstatement [2]. It allows for repairs that fail."
    ),
    "Recommendation": (
        "The smallest of the limits set by grade, API 510's maximum, any statutory maximum or rule, failure on demand, "
        "risk, recovery from a dangerous failure and any risk target in money. A valve with essential data missing "
        "gets no recommendation."
    ),
    "Due date in force": (
        "The interval counts from the clock start, which is usually the last test or overhaul. It is the approved "
        "interval if there is one, otherwise the register's, otherwise the policy's default, and is never longer than "
        "a code or statutory maximum or rule. After a dangerous failure, process change or design change, the valve "
        "is due on the earlier of that date and the recommended date until it is reviewed. A valve that needs repair, "
        "or was found not to be protecting anything, is due at once."
    ),
    "Shutdown valves": shutdown_valves.METHOD,
    "Advice that sets no limit": (
        "Seat leakage follows API RP 581, risk to people follows [3], and the life data fits and the operational risk "
        "matrix follow [5]. None of them lengthens an interval unless a site rate is adopted. Leakage shortens one "
        "only through a risk target."
    ),
}
_PUBLICATIONS = (
    "Bond, Beech and Gould, “Assessment of PRV turnaround interval”.",
    "Lee, Barros, Lundteigen and Paltrinieri, “A risk aspect of periodic testing on pressure relief valves” (2022), "
    "DOI 10.3303/CET2290025.",
    "Okoh, Haugen and Vinnem, “Optimization of recertification intervals for PSV based on major accident risk” (2016), "
    "DOI 10.1016/j.jlp.2016.09.003.",
    "Beckman, “Valve failure: not an option” (2009).",
    "Cană and Diniță, “Reliability analysis and operational risk matrix of safety valves” (2025), "
    "DOI 10.51865/JPGT.2025.02.04.",
)


def assumptions(record: Record) -> Section:
    valves_with = Counter(code for entry in record.active for code in entry.assumptions)
    columns: list[ListColumn[str]] = [
        ListColumn("No.", lambda code: ASSUMPTION_NUMBERS[code], 0.5, numeric=True),
        ListColumn("Assumption", lambda code: ASSUMPTIONS[code], 8),
        ListColumn("Valves", lambda code: valves_with[code], numeric=True),
    ]
    listing = Listing.of(
        "Assumptions",
        columns,
        [code for code in ASSUMPTIONS if valves_with[code]],
        empty="No recommendation rests on an assumption.",
        note="Where the record does not say, Valvebook assumes the following. The list of every valve's interval "
        "shows, by these numbers, which assumptions were made for each valve.",
    )
    return Section("Assumptions", [listing])


def policy(record: Record) -> Section:
    verb = "was" if record.past else "is"
    in_force = Paragraph(f"Version {record.policies[0].number} of the site's policy {verb} in force.")
    return Section("Policy", [in_force, _versions(record), _site_rates(record), *_entries(record), _figures(record)])


def _versions(record: Record) -> Listing:
    columns: list[ListColumn[PolicyVersion]] = [
        ListColumn("Version", lambda version: version.number, 0.7, numeric=True),
        ListColumn("Proposed by", record.wording.proposer, 2.2),
        ListColumn("Approved by", record.wording.decider, 2.2),
        ListColumn("Justification", reasons_for, 4),
    ]
    return Listing.of("Policy versions", columns, record.policies)


def _site_rates(record: Record) -> Listing:
    columns: list[ListColumn[SiteRate]] = [
        ListColumn("Group", lambda rate: words(f"{rate.valve_type}, {rate.severity} service").capitalize(), 2),
        ListColumn("Rate", rate_text, 3),
        ListColumn("Evidence", lambda rate: rate.evidence, 4),
    ]
    empty = "The site has adopted no rate of its own: the default rates apply."
    return Listing.of("Site rates", columns, record.policy.site_rates, empty=empty)


def _entries(record: Record) -> list[Listing]:
    """Only what the site uses: the rules that its valves name, and any costs that it has given."""
    policy, listings = record.policy, []
    named = {entry.valve.statutory_rule for entry in record.active}
    if rules := [rule for rule in policy.statutory_rules if rule.key in named]:
        rule_columns: list[ListColumn[StatutoryRule]] = [
            ListColumn("Rule", lambda rule: rule.name, 2.5),
            ListColumn("Source", lambda rule: rule.source, 3),
            ListColumn("It needs", lambda rule: rule.demands, 4.5),
        ]
        listings.append(Listing.of("The policy's statutory rules", rule_columns, rules, note=CHECK_THE_LAW))
    costs: list[PolicyEntry] = [*policy.unit_costs, *policy.fluid_costs]
    if costs:
        cost_columns: list[ListColumn[PolicyEntry]] = [
            ListColumn("Unit or fluid", lambda cost: cost.title, 3),
            ListColumn("Given", lambda cost: cost.terms, 7),
        ]
        listings.append(Listing.of("Costs by unit and fluid", cost_columns, costs))
    return listings


def _figures(record: Record) -> Listing:
    """A line holds a lone figure, or those neighbours in one row of a policy table that share an origin."""

    def line_of(figure: Figure) -> tuple[object, ...]:
        return figure.section, figure.label, figure.keys[:-1], figure.origin

    columns: list[ListColumn[list[Figure]]] = [
        ListColumn("Topic", lambda line: line[0].section, 2.3),
        ListColumn("Figure", lambda line: _label(line[0]), 4),
        ListColumn("Value", lambda line: "; ".join(map(_value, line)), 3.3),
        ListColumn("Origin", lambda line: _origin(line[0]), 1.6),
    ]
    lines = [list(line) for _, line in groupby(figures(record.policy), line_of)]
    note = f"Every figure, with its origin. {UNCHECKED_DEFAULTS} Money is in {record.site.currency}."
    return Listing.of("Policy figures", columns, lines, note=note)


def _label(figure: Figure) -> str:
    if len(figure.keys) < 2:
        return figure.label
    row_axis, _ = figure.rules.get("axes", ("", ""))
    return f"{figure.label}: {_key_text(figure.keys[0], row_axis)}"


def _value(figure: Figure) -> str:
    value = setting_text(figure.value)
    if not figure.keys:
        return value
    if len(figure.keys) == 1:
        return f"{_key_text(figure.keys[0], 'Rating')}: {value}"
    _, column_axis = figure.rules.get("axes", ("", ""))
    return f"{_key_text(figure.keys[-1], column_axis)}: {value}"


def _key_text(key: str, axis: str) -> str:
    """A bare number needs the name of its axis, as in "grade 1"."""
    if axis == "psig":
        return f"{key} psig"
    return f"{axis.lower()} {key}" if key.isdecimal() else words(key)


def _origin(figure: Figure) -> Cell:
    short_name = ORIGINS[figure.origin].partition(",")[0]
    return Highlighted(short_name, "info") if figure.origin == "site" else short_name


def methods(record: Record) -> Section:
    return Section(
        "Methods",
        [
            Paragraph(
                f"Method version {METHOD_VERSION}. Each valve's dossier shows its calculation step by step. "
                f"{COMPETENT_PERSON}"
            ),
            Facts(list(_METHODS.items()), across=1),
            Heading("Publications", 2),
            Bullets([f"[{number}] {text}" for number, text in enumerate(_PUBLICATIONS, 1)]),
        ],
    )
