from muster.ui.navigation import needed_day
from muster.ui.solve_page import solve_page

solve_page(needed_day())
