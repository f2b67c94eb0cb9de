"""Finding and listing facilities, their blocks and their assignments."""
