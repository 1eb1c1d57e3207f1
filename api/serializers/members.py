from rest_framework import serializers

from accounts.models import Role
from api.serializers.base import Strict


class MemberSerializer(serializers.Serializer):
    username = serializers.CharField(source="user.username")
    role = serializers.ChoiceField(Role.choices)


class RoleChangeSerializer(Strict):
    username = serializers.CharField(max_length=150)
    role = serializers.ChoiceField(Role.choices, allow_null=True)
