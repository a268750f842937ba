"""The machine: threads, processes, memory, caches, the terminal and compiled code."""
