"""On-demand rides: each request is accepted or refused at once. docs/on-demand.md describes the method."""
