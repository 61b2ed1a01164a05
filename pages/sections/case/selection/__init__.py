"""The panel beside the network: what the selected part costs, and building there."""
