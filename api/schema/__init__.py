"""The parts of the OpenAPI schema that serializers do not give."""
