from django.db import models

from accounts.models.scope import NoProject


class Lab(models.Model):
    """The laboratory that runs this installation, as its reports name it. There is one row at most."""

    scope = NoProject.LAB_WIDE

    name = models.CharField(max_length=200, blank=True)
    address = models.TextField(max_length=1000, blank=True)
    # A PNG, drawn anew from the pixels of the upload.
    logo = models.BinaryField(null=True, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_lab")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Lab":
        return cls.objects.first() or cls(id=1)
