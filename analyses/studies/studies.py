"""Asking for a study, and working it out. The same question on the same record is answered once."""

import datetime
import hashlib
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, QuerySet, Sum
from django.utils import timezone

from analyses.intervals.policy_versions import current_version
from analyses.methods.workbench import life_fit
from analyses.methods.workbench.inputs import InvalidInputs, clean_case
from analyses.methods.workbench.method import Values
from analyses.studies.evidence import read_evidence, relief_ids
from analyses.studies.extension import review_extensions
from analyses.studies.fleet import study_fleet
from analyses.studies.life_files import read_life_table
from analyses.studies.models import Study
from analyses.studies.results import FleetResult, LifeDataResult, ReviewResult
from analyses.studies.site_rates import candidates
from valves import changelog, files
from valves.access import Actor
from valves.choices import Role
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.jobs.registry import Progress
from valves.models import Site, Valve

#: The dashboard asks for a new review no more often than this for each valve, so a large site is not always rereading.
REVIEW_PAUSE_PER_VALVE = datetime.timedelta(milliseconds=10)
MOST_TABLE_MEGABYTES = 20
RETRY_AFTER = datetime.timedelta(minutes=1)
#: Raise this when a study's result changes, so that a question answered by an earlier release is worked out again.
RESULT_VERSION = 4


def fleet_study(actor: Actor, site: Site, valves: QuerySet[Valve], failure: str, confidence: float = 0.9) -> Study:
    arguments = {"valve_ids": relief_ids(valves.filter(site=site)), "failure": failure, "confidence": confidence}
    return _find_or_queue(actor, site, Study.Kind.FLEET, arguments, _basis(site))


def site_review(actor: Actor, site: Site) -> Study:
    """Predicted against observed failures, and the rate that each group's tests support."""
    return _find_or_queue(actor, site, Study.Kind.REVIEW, {}, f"{_basis(site)} {site.today()}")


def life_data_study(actor: Actor, site: Site, content: bytes, name: str, inputs: Values) -> Study:
    """Fit a table of life data. The table and its result are kept, so that the result's address can be shared."""
    actor.require(Role.VIEWER, site)
    if len(content) > MOST_TABLE_MEGABYTES * 2**20:
        raise ValidationError(f"A table of life data may be at most {MOST_TABLE_MEGABYTES} MB.")
    try:
        clean_case(life_fit.FitOptions, inputs)
    except InvalidInputs as error:
        raise ValidationError({"inputs": str(error)}) from None
    arguments = {"sha256": files.store([content]), "name": name[:200], "inputs": inputs}
    return _find_or_queue(actor, site, Study.Kind.LIFE_DATA, arguments, "")


def latest_fleet_result(study: Study) -> FleetResult | None:
    return latest_result(study)


def latest_review_result(study: Study) -> ReviewResult | None:
    return latest_result(study)


def latest_result(study: Study) -> Any:
    """The study's result or, until it has one, the answer to the same question on the record as it was."""
    if study.result is not None:
        return study.result
    same = Study.objects.filter(site=study.site_id, kind=study.kind, arguments_hash=study.arguments_hash)
    return same.filter(result__isnull=False).values_list("result", flat=True).first()


def last_review(site: Site) -> Study | None:
    """The latest finished review, which may be of the record as it was a little while ago."""
    return site.studies.filter(kind=Study.Kind.REVIEW, result__isnull=False).first()


def recent_review(actor: Actor, site: Site) -> Study:
    last = last_review(site)
    if last and timezone.now() - last.created_at < REVIEW_PAUSE_PER_VALVE * site.valves.count():
        return last
    return site_review(actor, site)


def work_out(study: Study, progress: Progress) -> None:
    arguments, site = study.arguments, study.site
    policy = current_version(site).policy
    result: LifeDataResult | FleetResult | ReviewResult
    if study.kind == Study.Kind.LIFE_DATA:
        result = _fit_file(arguments)
    elif study.kind == Study.Kind.FLEET:
        evidence = read_evidence(arguments["valve_ids"], policy, arguments["failure"], progress=progress)
        result = study_fleet(evidence, arguments["failure"], arguments["confidence"])
    else:
        evidence = read_evidence(relief_ids(site.valves.all()), policy, progress=progress)
        result = ReviewResult(
            extension=review_extensions(evidence.for_comparing, site.today()),
            site_rates=[asdict(each) for each in candidates(evidence)],
        )
    with changelog.writing(site):
        Study.objects.filter(pk=study.pk).update(result=result)
        if study.basis:
            older = site.studies.filter(kind=study.kind, pk__lt=study.pk, job__finished_at__isnull=False)
            older.exclude(basis=study.basis).delete()


def _fit_file(arguments: Values) -> LifeDataResult:
    method = life_fit.METHOD
    try:
        rows, notes = read_life_table(files.path_of(arguments["sha256"]).read_bytes())
        fit = method.run(method.clean(arguments["inputs"] | {"observations": rows, "curves": True}))
    except InvalidInputs as error:
        raise ValidationError(str(error)) from None
    return {"fit": fit, "notes": notes}


def _basis(site: Site) -> str:
    record = site.valves.aggregate(valves=Count("pk"), revisions=Sum("revision"))
    return f"{current_version(site).pk} {record['valves']} {record['revisions']}"


def _find_or_queue(actor: Actor, site: Site, kind: Study.Kind, arguments: Values, basis: str) -> Study:
    actor.require(Role.VIEWER, site)
    identity = {
        "kind": kind,
        "basis": basis,
        "arguments_hash": hashlib.sha256(changelog.to_json([RESULT_VERSION, arguments]).encode()).hexdigest(),
    }

    def existing() -> Study | None:
        found = site.studies.filter(**identity).select_related("job").defer("arguments").first()
        if found and found.error and timezone.now() - found.created_at > RETRY_AFTER:
            return None
        return found

    if study := existing():
        return study
    with changelog.writing(site):
        if study := existing():
            return study
        study = Study.objects.create(site=site, arguments=arguments, **identity)
        study.job = enqueue(actor, site, "study", kind.label, {"study_id": study.pk}, Job.Queue.BULK)
        study.save(update_fields=["job"])
    return study
