"""Running claims: trials, workers, scheduling, and work kept on disk."""
