"""What the methods share: the problem in whole units, the options, the incumbent, turns and subprocesses."""
