"""Loss of connection in meshed networks and substations, by minimal cut sets."""
