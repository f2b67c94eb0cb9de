"""What a survey is, for the tablet and the server alike."""
