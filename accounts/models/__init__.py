from accounts.models.invitation import Invitation
from accounts.models.lab import Lab
from accounts.models.project import Membership, Project, Role
from accounts.models.record import Record
from accounts.models.token import ApiToken
from accounts.models.user import User

__all__ = ["ApiToken", "Invitation", "Lab", "Membership", "Project", "Record", "Role", "User"]
