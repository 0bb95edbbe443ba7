"""The steps that methods share: variation, survival and the two-layer encoding."""
