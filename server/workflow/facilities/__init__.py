"""The commands on facilities: linking surveys, editing, assigning, the register, merging and splitting."""
