"""Where random times come from: seeds, streams, distributions and traces."""
