"""The planner's next questions. Each is a function that returns a Finding."""
