"""Problems and tools for the block coordinate results, which two of the sources share."""
