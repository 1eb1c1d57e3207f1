from accounts.models.project import Membership, Project, Role
from accounts.models.record import Record
from accounts.models.token import ApiToken
from accounts.models.user import User

__all__ = ["ApiToken", "Membership", "Project", "Record", "Role", "User"]
