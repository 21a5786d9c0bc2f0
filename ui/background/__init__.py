"""Runs jobs off the main thread, and notices the changes that call for one."""
