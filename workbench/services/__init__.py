"""The services that are planned beside car pools. docs/code.md says how to add one."""
