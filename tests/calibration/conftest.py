from consoles import one_browser  # noqa: F401
