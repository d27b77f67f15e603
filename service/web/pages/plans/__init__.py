"""The pages of a plan, and of the jobs that make one."""
