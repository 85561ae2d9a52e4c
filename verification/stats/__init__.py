"""From sampled values to verdicts."""
