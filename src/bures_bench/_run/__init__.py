"""The stages of a sweep: generating states, tuning, measuring under limits, and collecting rows."""
