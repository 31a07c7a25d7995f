"""The models that stand beside the assessment: two indices, natural mortality, and the instar population model."""
