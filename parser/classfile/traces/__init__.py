"""From a stack trace to the instruction that threw, and why."""
