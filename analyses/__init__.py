"""Analysis records, the jobs that run them, and what they show."""
