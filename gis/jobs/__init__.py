"""The one path that the dock, Processing and the command share: a job is read, solved, and gives a result."""
