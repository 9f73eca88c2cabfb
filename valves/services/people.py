"""Users and their roles. Nobody is ever given a password: a one-time link lets them choose their own."""

from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core import signing
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.http import urlsafe_base64_encode

from valves import changelog
from valves.access import Actor
from valves.bulk import Row
from valves.choices import Role
from valves.models import ChangeRecord, Membership, Site
from valves.usernames import USER_ENTRIES, checked_name, user_named

_SETUP = signing.TimestampSigner(salt="valvebook.setup", sep=".")
SETUP_LINK_SECONDS = 24 * 3600
_LINK_ISSUED = "password link issued"


def needs_setup() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def setup_token() -> str:
    return _SETUP.sign("administrator")


def setup_token_is_valid(token: str) -> bool:
    """True for a day, and only until an administrator exists."""
    try:
        _SETUP.unsign(token, max_age=SETUP_LINK_SECONDS)
    except signing.BadSignature:
        return False
    return needs_setup()


def log_user_change(actor: Actor, user: User, action: str, after: Row | None = None, before: Row | None = None) -> None:
    after = {"username": user.username} | (after or {})
    changelog.append(actor, [changelog.Change(None, None, "auth.user", user.pk, action, before or {}, after)])


def create_user(actor: Actor, username: str, email: str = "", *, runs_installation: bool = False) -> User:
    user = User(email=email, is_superuser=runs_installation)
    user.set_unusable_password()
    with changelog.writing(changelog.INSTALLATION):
        user.username = checked_name(username, user)
        user.full_clean(exclude=["username"])
        user.save()
        log_user_change(actor, user, "created", {"email": email, "runs_installation": runs_installation})
    return user


def create_first_administrator(username: str, password: str, email: str = "") -> User:
    with changelog.writing(changelog.INSTALLATION):
        if not needs_setup():
            raise PermissionDenied("An administrator exists already.")
        user = create_user(Actor(username), username, email, runs_installation=True)
        set_password(Actor.of(user), user, password)
    return user


def set_password(actor: Actor, user: User, password: str) -> None:
    with changelog.writing(changelog.INSTALLATION):
        user.set_password(password)
        user.save(update_fields=["password"])
        log_user_change(actor, user, "password set")


def set_email(actor: Actor, user: User, email: str) -> None:
    with changelog.writing(changelog.INSTALLATION):
        user.email = email
        user.full_clean(exclude=["username"])
        user.save(update_fields=["email"])
        log_user_change(actor, user, "changed", {"email": email})


def add_person(actor: Actor, site: Site, username: str, role: int, email: str = "") -> Membership:
    """Give a user a role at a site, creating the user if the name is new."""
    actor.require(Role.ADMINISTRATOR, site)
    with changelog.writing(site):
        if user := user_named(username):
            _require_same_person(user, username, email)
        else:
            user = create_user(actor, username, email)
        return set_role(actor, site, user, role)


def _require_same_person(user: User, username: str, email: str) -> None:
    """An address that is given must be the user's. Without one, the name must match to the letter."""
    if email and email.lower() not in (user.email.lower(), user.username.lower()):
        problem = f"{user.username} is already in use, and not with this address."
    elif not email and username != user.username:
        problem = f"{user.username} is already in use."
    else:
        return
    advice = "For someone else, choose another name. For that same person, type it exactly and give no address."
    raise ValidationError({"username": f"The name {problem} {advice}"})


def set_role(actor: Actor, site: Site, user: User, role: int | None) -> Membership:
    """No role withdraws the user's access to the site."""
    actor.require(Role.ADMINISTRATOR, site)
    if user == actor.user and not actor.runs_installation:
        raise ValidationError("You cannot change your own role. Ask another administrator.")
    with changelog.writing(site):
        membership = Membership.objects.filter(site=site, user=user).first() or Membership(site=site, user=user)
        membership.role = None if role is None else int(role)
        return changelog.save(actor, membership, reason=f"Role of {user.username}")


def administers(actor: Actor, user: User) -> bool:
    """Whether the actor administers every site the user has belonged to, so gains nothing by acting as them."""
    if actor.runs_installation:
        return True
    sites = list(user.memberships.values_list("site_id", flat=True))
    return not user.is_superuser and bool(sites) and all(actor.may(Role.ADMINISTRATOR, site) for site in sites)


def password_path(actor: Actor, user: User) -> str:
    """The path of a link that works once, for three days, to choose this user's password."""
    if not administers(actor, user):
        raise PermissionDenied("This user also belongs elsewhere. Ask an administrator of the whole installation.")
    if not user.is_active:
        raise ValidationError(f"{user.username} is deactivated, so cannot sign in.")
    with changelog.writing(changelog.INSTALLATION):
        log_user_change(actor, user, _LINK_ISSUED, {"issuer_id": actor.user and actor.user.pk})
        token = PasswordLinkTokens().make_token(user)
    return f"/password/{urlsafe_base64_encode(str(user.pk).encode())}/{token}/"


class PasswordLinkTokens(PasswordResetTokenGenerator):
    """Only a user's latest link works, and only while whoever issued it could still issue it."""

    def check_token(self, user: User | None, token: str | None) -> bool:
        if user is None or not user.is_active or not super().check_token(user, token):
            return False
        if (issued := _latest_link(user)) is None:
            return False
        if (issuer_id := issued.new.get("issuer_id")) is None:  # the command line
            return True
        return administers(Actor.of(User.objects.get(pk=issuer_id)), user)

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        issued = _latest_link(user)
        return f"{super()._make_hash_value(user, timestamp)}{issued and issued.hash}"


def _latest_link(user: User) -> ChangeRecord | None:
    return USER_ENTRIES.filter(object_id=user.pk, action=_LINK_ISSUED).order_by("pk").last()
