"""The widgets of the app: one module a tab, one state object, no planning logic."""
