"""What is asked about a solution or an equation, a folder for each question."""
