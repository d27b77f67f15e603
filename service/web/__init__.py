"""The planner's pages. They parse a form, call the same actions as the API, and show the answer."""
