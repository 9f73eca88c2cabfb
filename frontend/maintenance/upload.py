"""Giving a list, answering what is asked about it, and withdrawing one."""

import re
from dataclasses import asdict, dataclass, replace

from django import forms
from django.contrib import messages
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analyses.maintenance import lists
from analyses.maintenance.models import MaintenanceList
from analyses.maintenance.reading.answers import Answers, Questions, Unanswered
from frontend.access import FORM, POST, PageRequest, object_page, page
from frontend.forms import posted, refusals_on
from frontend.maintenance.answer_form import AnswerForm
from valves import files
from valves.choices import Role
from valves.importing.reading.encodings import ENCODINGS
from valves.importing.reading.grid import Unreadable, check_size
from valves.importing.sheets import Source, source_of
from valves.models import Site

_LISTS_A_PAGE = 20
#: A question names the command's option that answers it. Here a field does.
_OPTION = re.compile(r" \(--.*?\)(?=[,.?]|$)")


class ListForm(forms.Form):
    file = forms.FileField(
        label="List", help_text="Plans or orders, as SAP or Maximo exports them: XLSX, XLS, CSV, HTML or a text list."
    )
    partial = forms.BooleanField(
        label="It covers only part of the plant",
        required=False,
        help_text="Then no other valve counts as missing, and earlier lists stay in use for them.",
    )
    confirm = forms.BooleanField(label="Let me check its columns first", required=False)
    encoding = forms.ChoiceField(
        label="Encoding of the text",
        choices=[("", "Work it out"), *((name, f"{script} ({name})") for name, script in ENCODINGS.items())],
        required=False,
    )

    def clean_file(self) -> Source:
        file = self.cleaned_data["file"]
        try:
            check_size(file.size)
        except Unreadable as error:
            raise ValidationError(str(error)) from None
        return source_of(file.name, file)


@dataclass
class Draft:
    """A list that is being asked about. It travels in the form, signed for its site, and its file is in the store."""

    source: Source
    partial: bool
    confirm: bool
    answers: Answers

    def signed(self, site: Site) -> str:
        sha256 = files.store([self.source.data])
        values = [self.source.name, sha256, self.partial, self.confirm, asdict(self.answers)]
        return signing.dumps(values, salt=_salt(site), compress=True)

    @classmethod
    def unsigned(cls, text: str, site: Site) -> "Draft":
        name, sha256, partial, confirm, answers = signing.loads(text, salt=_salt(site))
        return cls(Source(name, files.path_of(sha256).read_bytes()), partial, confirm, Answers(**answers))


def _salt(site: Site) -> str:
    return f"maintenance list of site {site.pk}"


@page(methods=FORM)
def maintenance_lists(request: PageRequest) -> HttpResponse:
    if request.method == "POST":
        request.actor.require(Role.ENGINEER, request.site)
    form = ListForm(posted(request), request.FILES or None)
    if form.is_valid():
        given = form.cleaned_data
        draft = Draft(given["file"], given["partial"], given["confirm"], Answers(encoding=given["encoding"]))
        with refusals_on(form):
            return _add_or_ask(request, draft)
    shown = Paginator(request.site.maintenance_lists.all(), _LISTS_A_PAGE).get_page(request.GET.get("page"))
    return render(
        request, "maintenance/lists.html", {"form": form, "page": shown, "in_use": lists.lists_in_use(request.site)}
    )


@page(Role.ENGINEER, POST)
def answer(request: PageRequest) -> HttpResponse:
    try:
        draft = Draft.unsigned(request.POST.get("draft", ""), request.site)
    except (signing.BadSignature, FileNotFoundError):
        messages.error(request, "That list is no longer at hand. Give it again.")
        return redirect("maintenance-lists")
    questions = _questions_about(request, draft)
    form = AnswerForm(request.POST, questions)
    if form.is_valid():
        with refusals_on(form):
            return _add_or_ask(request, replace(draft, confirm=False, answers=form.added_to(draft.answers)))
    return _ask(request, draft, questions, form)


def _questions_about(request: PageRequest, draft: Draft) -> Questions:
    """Those that the form was drawn for. Any other fault of the file shows when it is read with the answers."""
    try:
        lists.read_for(request.site, draft.source, draft.answers, confirm=draft.confirm)
    except Unanswered as error:
        return error.questions
    except ValidationError:
        pass
    return Questions()


def _add_or_ask(request: PageRequest, draft: Draft) -> HttpResponse:
    try:
        if draft.confirm:
            lists.read_for(request.site, draft.source, draft.answers, confirm=True)
        added = lists.add_list(request.actor, request.site, draft.source, draft.answers, partial=draft.partial)
    except Unanswered as error:
        return _ask(request, draft, error.questions, AnswerForm(None, error.questions))
    messages.success(request, " ".join([f"{added} was compared, and no date was moved.", *added.notices]))
    return redirect("reconcile")


def _ask(request: PageRequest, draft: Draft, questions: Questions, form: AnswerForm) -> HttpResponse:
    texts = [_OPTION.sub("", text) for text in dict.fromkeys(questions.texts)]
    context = {"name": draft.source.name, "draft": draft.signed(request.site), "questions": texts, "form": form}
    return render(request, "maintenance/questions.html", context)


@object_page(MaintenanceList.objects.all(), "site", Role.ENGINEER, POST)
def withdraw(request: PageRequest, listed: MaintenanceList) -> HttpResponse:
    lists.withdraw_list(request.actor, listed)
    messages.success(request, f"{listed} is withdrawn.")
    return redirect("maintenance-lists")
