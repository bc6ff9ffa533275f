"""Feedback on the exercises. The `chapter_NN` modules hold the questions, and spoil them."""
