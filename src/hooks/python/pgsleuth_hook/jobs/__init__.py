"""Task queues. Each run of a job is a unit."""
