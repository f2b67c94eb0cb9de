"""The first level of Hirosawa's method, as Boroschek et al. (1996, section 3.2.1) adapt it for hospitals."""
