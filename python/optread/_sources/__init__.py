"""What reading a problem and reading a solution share: options, zips and tars, and the call into the core."""
