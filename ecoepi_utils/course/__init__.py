"""Hand out and mark assignments. Students import `student` and `check`, which need no nbgrader."""
