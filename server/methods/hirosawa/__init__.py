"""The first level of Hirosawa's method, as Boroschek et al. (1996, section 3.2.1) adapt it for hospitals.

The summary of that study is not followed where it differs. It prints S_D as a sum, brackets C_w wrongly, labels C_ma
as C_mar, counts a projection when l/b <= 0.5 and not >= 0.5, and limits the cracks of table 3.3 to those of corrosion.
"""
