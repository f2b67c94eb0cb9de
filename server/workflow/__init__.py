"""Who may do what, the commands that change surveys and facilities, and the standing that follows from them."""
