"""Shuttles from areas to isolation sites, with the least weighted wait.

`problem` states the task and scores a schedule. The three methods are `search` (the VNS), `waves`
(the paper's water wave optimisation) and `nearest_area` (the rule that officers use by hand).
"""
