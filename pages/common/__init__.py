"""What the pages share: the session, the frame around them, and their widgets."""
