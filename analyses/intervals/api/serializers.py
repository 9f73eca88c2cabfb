from typing import Any

from rest_framework import serializers

from analyses.models import Approval, Assessment, Deferral, DueState, Hold, PolicyVersion, Standing
from valves.api.serializers import ValveSerializer
from valves.api.viewsets import Strict, site_field, valve_field
from valves.jobs.models import Job

_SEEN = "The assessment you looked at. If it is no longer the current one, the request is refused with 409."


class StandingSerializer(serializers.ModelSerializer[Standing]):
    state = serializers.SerializerMethodField(help_text=", ".join(DueState.values))

    class Meta:
        model = Standing
        exclude = ["valve", "site", "status", "consequence"]

    def get_state(self, standing: Standing) -> str:
        return standing.state_on(standing.valve.site.today()).value


class RegisterEntrySerializer(ValveSerializer):
    standing = StandingSerializer(read_only=True)


class AssessmentSerializer(serializers.ModelSerializer[Assessment]):
    tag = serializers.CharField(source="valve.tag")
    inputs = serializers.DictField(source="snapshot")
    result = serializers.DictField(source="figures")

    class Meta:
        model = Assessment
        fields = "__all__"


class JobSerializer(serializers.ModelSerializer[Job]):
    percent = serializers.IntegerField()

    class Meta:
        model = Job
        exclude = ["arguments", "user", "parent", "seen_at", "queue"]


class JobRequestSerializer(Strict):
    kind = serializers.ChoiceField(["assess"], required=False)
    site = site_field(required=False)


class ApprovalSerializer(serializers.ModelSerializer[Approval]):
    class Meta:
        model = Approval
        fields = "__all__"


class ProposalSerializer(Strict):
    valve = valve_field()
    assessment = serializers.IntegerField(source="assessment_id", required=False, help_text=_SEEN)
    interval_months = serializers.IntegerField(
        required=False, min_value=1, max_value=240, help_text="By default, the recommended interval."
    )
    justification = serializers.CharField(required=False, allow_blank=True, max_length=10000)
    protection_review = serializers.CharField(required=False, allow_blank=True, max_length=200)


class DeferralSerializer(serializers.ModelSerializer[Deferral]):
    class Meta:
        model = Deferral
        fields = "__all__"


class DeferralRequestSerializer(Strict):
    valve = valve_field()
    assessment = serializers.IntegerField(source="assessment_id", required=False, help_text=_SEEN)
    deferred_to = serializers.DateField()
    kind = serializers.ChoiceField(Deferral.Kind.choices)
    reason = serializers.ChoiceField(Deferral.Reason.choices)
    justification = serializers.CharField(required=False, allow_blank=True, max_length=10000)


class HoldSerializer(serializers.ModelSerializer[Hold]):
    tag = serializers.CharField(source="valve.tag")

    class Meta:
        model = Hold
        fields = "__all__"


class ChangeVerdictSerializer(Strict):
    site = site_field(required=False)
    change = serializers.IntegerField(min_value=1, max_value=2**62, help_text="As on each of its holds.")
    kind = serializers.ChoiceField(Hold.Kind.choices, default=Hold.Kind.LATER.value)
    note = serializers.CharField(default="", allow_blank=True, max_length=10000)


class DecidedSerializer(serializers.Serializer[Any]):
    decided = serializers.IntegerField(help_text="How many holds were decided.")


class PolicySerializer(serializers.ModelSerializer[PolicyVersion]):
    class Meta:
        model = PolicyVersion
        fields = "__all__"


class PolicyChangeSerializer(Strict):
    site = site_field(required=False)
    changes: Any = serializers.DictField(
        help_text='New values by path, such as {"grade_months.3.0": 18}. Each of `statutory_rules`, `unit_costs` and'
        " `fluid_costs` is given as a whole list, in the form that a version's `document` has."
    )
    justification = serializers.CharField(max_length=10000)
    based_on = serializers.IntegerField(required=False, help_text="The number of the version you looked at.")


class NoteSerializer(Strict):
    note = serializers.CharField(default="", allow_blank=True, max_length=10000)
