"""What a curve that depends on roughness shows beside its S-N charts."""
