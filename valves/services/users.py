"""Renaming and deactivating users, and saying who administers the installation."""

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from valves import changelog
from valves.access import Actor
from valves.errors import check_version
from valves.services.people import create_user, log_user_change
from valves.usernames import USER_ENTRIES, checked_name


def add_administrator(actor: Actor, username: str, email: str = "") -> User:
    actor.require_installation()
    return create_user(actor, username, email, runs_installation=True)


def version_of(user: User) -> int:
    """How many times the user has been changed."""
    return USER_ENTRIES.filter(
        object_id=user.pk, action__in=["renamed", "reactivated", "deactivated", "changed"]
    ).count()


def change_user(
    actor: Actor, user: User, *, username: str, active: bool, runs_installation: bool, version: int | None = None
) -> User:
    """Each thing that changes gets its own entry in the log."""
    actor.require_installation()
    with changelog.writing(changelog.INSTALLATION):
        check_version(user.username, version_of(user), version)
        user = User.objects.get(pk=user.pk)
        if user.is_active and user.is_superuser and not (active and runs_installation):
            _require_another_administrator(actor, user)
        if username != user.username:
            before = {"username": user.username}
            user.username = checked_name(username, user)
            log_user_change(actor, user, "renamed", before=before)
        if active != user.is_active:
            action = "reactivated" if active else "deactivated"
            log_user_change(actor, user, action, {"active": active}, {"active": user.is_active})
        if runs_installation != user.is_superuser:
            before_flag = {"runs_installation": user.is_superuser}
            log_user_change(actor, user, "changed", {"runs_installation": runs_installation}, before_flag)
        user.is_active, user.is_superuser = active, runs_installation
        user.save(update_fields=["username", "is_active", "is_superuser"])
    return user


def _require_another_administrator(actor: Actor, leaving: User) -> None:
    if not User.objects.filter(is_active=True, is_superuser=True).exclude(pk=leaving.pk).exists():
        raise ValidationError(f"{leaving.username} is the installation's last administrator. Add another first.")
    # So whoever remains has shown that they can sign in.
    if leaving == actor.user:
        raise ValidationError("You cannot take away your own access. Ask another administrator.")
