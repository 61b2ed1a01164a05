"""The log beside the model, and the calibration to it."""
