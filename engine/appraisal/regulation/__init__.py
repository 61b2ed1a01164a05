"""Quality regulation: what interruptions cost the network company, beside what they cost society."""
