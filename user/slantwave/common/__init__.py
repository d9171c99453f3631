"""What the subjects share. Nothing here knows of files or of any one subject."""
