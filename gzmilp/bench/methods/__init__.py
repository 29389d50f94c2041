"""What a campaign can run: our methods, a user's function or program, or a folder of schedules."""
