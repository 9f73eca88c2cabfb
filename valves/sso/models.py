from django.conf import settings
from django.db import models


class CompanyAccount(models.Model):
    """Ties a user to the provider's subject, which, unlike a name or an address, is never given to someone else."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="company_accounts")
    issuer = models.CharField(max_length=255)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_per_subject")]
